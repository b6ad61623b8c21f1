import type { Band } from '../../src/frames/analysis/columns';
import { formatNumber } from '../../src/frames/format';
import { fontPx } from './library';
import { drawColumns, fill, type Scene, xOf } from './scene';

const captionPx = fontPx + 4;

/** A line of words, and the plot under it. */
export function drawCounter(scene: Scene, counter: Band & { label: string }, lane: number): void {
  const { theme, left, width, lanePx, context } = scene;
  const top = scene.lanesTop + lane * lanePx + captionPx;
  const bottom = top + lanePx - captionPx - 4;
  const low = counter.min.reduce((least, value) => (value < least ? value : least), Infinity);
  const high = counter.max.reduce((most, value) => (value > most ? value : most), -Infinity);
  const y = (value: number) =>
    Math.round(
      bottom - 1 - (bottom - top - 1) * (high > low ? (value - low) / (high - low) : 0.5 + 0 * value),
    );
  fill(scene, theme.grid, 1).fillRect(left, bottom, width, 1);
  fill(scene, theme.counter, 0.12);
  drawColumns(scene, counter.max.length, (i) => [y(counter.min[i]), bottom]);
  fill(scene, theme.counter, 1);
  drawColumns(scene, counter.max.length, (i) => [y(counter.max[i]), y(counter.min[i]) + 1]);

  const value = shownValue(scene, counter);
  const caption = `${counter.label}  ${Number.isFinite(value) ? formatNumber(value) : ''}`;
  const captionY = top - captionPx / 2;
  fill(scene, theme.text, 1).fillText(caption, left, captionY, width);
  const span = high > low ? `${formatNumber(low)} to ${formatNumber(high)}` : '';
  const spanX = left + width - context.measureText(span).width;
  if (spanX > left + context.measureText(caption).width + 8)
    fill(scene, theme.dim, 1).fillText(span, spanX, captionY);
}

/** At the frame under the pointer or the selected one, or else the latest. */
function shownValue(scene: Scene, { max }: Band): number {
  const cursor = scene.view.hovered ?? scene.view.selected;
  if (!cursor) return max.findLast(Number.isFinite) ?? NaN;
  const share = (xOf(scene, cursor.startMs + cursor.durationMs / 2) - scene.left) / scene.width;
  return max[Math.min(Math.floor(share * max.length), max.length - 1)];
}
