/** What is drawn over the axes, from the back to the front. */
import { isSlow } from '../../src/frames/slowFrame';
import type { Gap } from '../../src/frames/history/axis';
import type { Range } from '../../src/frames/range';
import type { AccountStack } from '../../src/panel/messages';
import { drawCounter } from './counterLanes';
import { type LabelBox, drawHitchBars, drawPeaks, spikesOf } from './hitchLayers';
import { axisTime, fontPx } from './library';
import { drawColumns, fill, label, labelRoom, type Drawing, xOf, yOf } from './drawing';
import { drawSlowDowns } from './slowDownLayer';
import { drawStack } from './stackLayer';

const gapLabels: Record<Gap['reason'], string> = {
  pause: 'paused',
  debugger: 'debugger',
  profiler: 'profiler start',
  sleep: 'asleep',
  idle: 'idle',
  dropped: 'dropped',
  disconnected: 'disconnected',
  clock: 'clock jump',
};

export function drawLayers(drawing: Drawing): void {
  const { context, theme } = drawing;
  const spikes = spikesOf(drawing);
  context.save();
  context.font = `${fontPx}px ${theme.font}`;
  context.textBaseline = 'middle';
  drawGaps(drawing);
  if (drawing.stack) drawStackedFrames(drawing, drawing.stack);
  else drawFrames(drawing);
  drawBudget(drawing);
  drawHitchBars(drawing, spikes);
  drawEarlierRuns(drawing);
  const labels = [...drawMarks(drawing), ...drawSlowDowns(drawing)];
  drawing.view.counters.forEach((counter, lane) => drawCounter(drawing, counter, lane));
  drawCursors(drawing);
  drawPeaks(drawing, spikes, labels);
  context.restore();
}

function drawStackedFrames(drawing: Drawing, stack: AccountStack): void {
  const { frames, hitches } = drawing.view;
  const y = (ms: number) => yOf(drawing, ms);
  drawStack(drawing, stack);
  // The spread of each column's frames is faint, so that the parts show through it.
  fill(drawing, drawing.theme.text, 0.14);
  drawColumns(drawing, hitches.length, (i) => [hitches[i] ? NaN : y(frames.max[i]), y(frames.min[i])]);
  fill(drawing, drawing.theme.text, 0.35);
  drawColumns(drawing, hitches.length, (i) => [hitches[i] ? NaN : y(frames.max[i]) - 1, y(frames.max[i])]);
}

function drawFrames(drawing: Drawing): void {
  const { view, theme, bottom } = drawing;
  const { frames, work, gpu, hitches, budgetMs } = view;
  const count = frames.max.length;
  const y = (ms: number) => yOf(drawing, ms);
  const isOver = (i: number) => isSlow(frames.max[i], budgetMs);
  const fillMs = (i: number) => Math.min(frames.min[i], isOver(i) ? budgetMs : Infinity);
  fill(drawing, theme.frames, 0.16);
  drawColumns(drawing, count, (i) => [hitches[i] ? NaN : y(fillMs(i)), bottom]);
  // What is over budget is shaded, so that a game that is always slow does not look calm.
  fill(drawing, theme.budget, 0.3);
  drawColumns(drawing, count, (i) => [isOver(i) && !hitches[i] ? y(frames.max[i]) : NaN, y(budgetMs)]);
  fill(drawing, theme.work, 0.75);
  drawColumns(drawing, count, (i) => [hitches[i] ? NaN : y(work.max[i]) - 1, y(work.min[i])]);
  fill(drawing, theme.gpu, 0.85);
  drawColumns(drawing, count, (i) => [hitches[i] ? NaN : y(gpu.max[i]) - 1, y(gpu.min[i]) + 1]);
  fill(drawing, theme.frames, 1);
  drawColumns(drawing, count, (i) => [hitches[i] ? NaN : y(frames.max[i]) - 1, y(frames.min[i]) + 1]);
}

/** The budget's label stands on the axis, clear of the frames. */
function drawBudget(drawing: Drawing): void {
  const { view, theme, left, width } = drawing;
  const y = yOf(drawing, view.budgetMs);
  const context = fill(drawing, theme.budget, 0.9);
  for (let x = 0; x < width; x += 9) context.fillRect(left + x, y, Math.min(5, width - x), 1);
  context.textAlign = 'right';
  fill(drawing, theme.text, 1).fillText(axisTime(view.budgetMs), left - 6, y + 1);
  context.textAlign = 'left';
}

function drawGaps(drawing: Drawing): void {
  const { view, theme, top, bottom, context } = drawing;
  for (const gap of view.gaps) {
    const x = xOf(drawing, gap.fromMs);
    const gapPx = Math.max(xOf(drawing, gap.toMs) - x, 1);
    fill(drawing, theme.dim, 0.14).fillRect(x, top, gapPx, bottom - top);
    const textPx = context.measureText(gapLabels[gap.reason]).width;
    if (gapPx > textPx + 8)
      fill(drawing, theme.dim, 1).fillText(
        gapLabels[gap.reason],
        x + (gapPx - textPx) / 2,
        (top + bottom) / 2,
      );
  }
}

/** Fades what came before the run that the figures cover. The time axis has no labels there. */
function drawEarlierRuns(drawing: Drawing): void {
  const { view, theme, left, top, bottom, context } = drawing;
  const earlierPx = xOf(drawing, view.originMs) - left;
  fill(drawing, theme.background, 0.55).fillRect(left, top - 1, earlierPx, bottom - top + 1);
  const text = 'earlier run';
  if (earlierPx > context.measureText(text).width + 30)
    fill(drawing, theme.dim, 1).fillText(text, left, bottom + fontPx + 1);
}

/** Draws the game's marks, and gives the boxes of their labels. */
function drawMarks(drawing: Drawing): LabelBox[] {
  const { view, theme, top, bottom, left, width, context } = drawing;
  const labels: LabelBox[] = [];
  let freeTo = Infinity;
  // Newest first, so that where labels would collide it is the older one that goes without.
  for (const mark of view.marks.toSorted((a, b) => b.atMs - a.atMs)) {
    const x = Math.round(xOf(drawing, mark.atMs));
    const color = mark.isRestart ? theme.text : theme.mark;
    fill(drawing, color, 0.8).fillRect(x, top, 1, bottom - top);
    const text = mark.label.length > 32 ? `${mark.label.slice(0, 31)}…` : mark.label;
    const textPx = context.measureText(text).width;
    const textX = x + 5 + textPx > left + width ? x - 4 - textPx : x + 5;
    if (textX + textPx > freeTo || textX < left || labels.length >= labelRoom(drawing)) continue;
    label(drawing, text, textX, top + 9, color);
    labels.push([textX, textX + textPx, top + 9]);
    freeTo = textX - 8;
  }
  return labels;
}

function drawCursors(drawing: Drawing): void {
  const { view, theme, top, selection } = drawing;
  const bottom = view.counters.length
    ? drawing.lanesTop + view.counters.length * drawing.lanePx - 2
    : drawing.bottom;
  const shade = (range: Range, color: string, edgeAlpha: number) => {
    if (range.toMs < view.range.fromMs || range.fromMs > view.range.toMs) return;
    const [from, to] = [Math.floor(xOf(drawing, range.fromMs)), Math.ceil(xOf(drawing, range.toMs))];
    fill(drawing, color, 0.14).fillRect(from, top, to - from, bottom - top);
    fill(drawing, color, edgeAlpha).fillRect(from - 1, top, 1, bottom - top);
    drawing.context.fillRect(to, top, 1, bottom - top);
  };
  if (selection) shade(selection, theme.focus, 1);
  for (const [frame, alpha] of [
    [view.hovered, 0.3],
    [view.selected, 0.8],
  ] as const) {
    if (frame) shade({ fromMs: frame.startMs, toMs: frame.startMs + frame.durationMs }, theme.text, alpha);
  }
}
