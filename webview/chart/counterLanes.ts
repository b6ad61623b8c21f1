import type { Band } from '../../src/frames/analysis/columns';
import { formatNumber } from '../../src/frames/format';
import { fontPx } from './library';
import { drawColumns, fill, type Drawing, xOf } from './drawing';

const captionPx = fontPx + 4;

/** Draws a counter's lane: its name and value, and its plot under them. */
export function drawCounter(drawing: Drawing, counter: Band & { label: string }, lane: number): void {
  const { theme, left, width, lanePx, context } = drawing;
  const top = drawing.lanesTop + lane * lanePx + captionPx;
  const bottom = top + lanePx - captionPx - 4;
  const low = counter.min.reduce((least, value) => (value < least ? value : least), Infinity);
  const high = counter.max.reduce((most, value) => (value > most ? value : most), -Infinity);
  const y = (value: number) =>
    Math.round(
      bottom - 1 - (bottom - top - 1) * (high > low ? (value - low) / (high - low) : 0.5 + 0 * value),
    );
  fill(drawing, theme.grid, 1).fillRect(left, bottom, width, 1);
  fill(drawing, theme.counter, 0.12);
  drawColumns(drawing, counter.max.length, (i) => [y(counter.min[i]), bottom]);
  fill(drawing, theme.counter, 1);
  drawColumns(drawing, counter.max.length, (i) => [y(counter.max[i]), y(counter.min[i]) + 1]);

  const value = shownValue(drawing, counter);
  const caption = `${counter.label}  ${Number.isFinite(value) ? formatNumber(value) : ''}`;
  const captionY = top - captionPx / 2;
  fill(drawing, theme.text, 1).fillText(caption, left, captionY, width);
  const span = high > low ? `${formatNumber(low)} to ${formatNumber(high)}` : '';
  const spanX = left + width - context.measureText(span).width;
  if (spanX > left + context.measureText(caption).width + 8)
    fill(drawing, theme.dim, 1).fillText(span, spanX, captionY);
}

/** The counter's value at the frame that is under the pointer or selected, or else its latest value. */
function shownValue(drawing: Drawing, { max }: Band): number {
  const cursor = drawing.view.hovered ?? drawing.view.selected;
  if (!cursor) return max.findLast(Number.isFinite) ?? NaN;
  const share = (xOf(drawing, cursor.startMs + cursor.durationMs / 2) - drawing.left) / drawing.width;
  return max[Math.min(Math.floor(share * max.length), max.length - 1)];
}
