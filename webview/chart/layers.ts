/** What is drawn over the axes, from the back to the front. */
import { isSlow } from '../../src/frames/slowFrame';
import type { Gap } from '../../src/frames/history/axis';
import type { Range } from '../../src/frames/range';
import { drawCounter } from './counterLanes';
import { type Box, drawHitchBars, drawPeaks, spikesOf } from './hitchLayers';
import { axisTime, fontPx } from './library';
import { drawColumns, fill, label, labelRoom, type Scene, xOf, yOf } from './scene';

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

export function drawScene(scene: Scene): void {
  const { context, theme } = scene;
  const spikes = spikesOf(scene);
  context.save();
  context.font = `${fontPx}px ${theme.font}`;
  context.textBaseline = 'middle';
  drawGaps(scene);
  drawFrames(scene);
  drawBudget(scene);
  drawHitchBars(scene, spikes);
  drawEarlierRuns(scene);
  const markLabels = drawMarks(scene);
  scene.view.counters.forEach((counter, lane) => drawCounter(scene, counter, lane));
  drawCursors(scene);
  drawPeaks(scene, spikes, markLabels);
  context.restore();
}

function drawFrames(scene: Scene): void {
  const { view, theme, bottom } = scene;
  const { frames, work, gpu, hitches, budgetMs } = view;
  const count = frames.max.length;
  const y = (ms: number) => yOf(scene, ms);
  const isOver = (i: number) => isSlow(frames.max[i], budgetMs);
  const fillMs = (i: number) => Math.min(frames.min[i], isOver(i) ? budgetMs : Infinity);
  fill(scene, theme.frames, 0.16);
  drawColumns(scene, count, (i) => [hitches[i] ? NaN : y(fillMs(i)), bottom]);
  // What is over budget is shaded, so that a game that is always slow does not look calm.
  fill(scene, theme.budget, 0.3);
  drawColumns(scene, count, (i) => [isOver(i) && !hitches[i] ? y(frames.max[i]) : NaN, y(budgetMs)]);
  fill(scene, theme.work, 0.75);
  drawColumns(scene, count, (i) => [hitches[i] ? NaN : y(work.max[i]) - 1, y(work.min[i])]);
  fill(scene, theme.gpu, 0.85);
  drawColumns(scene, count, (i) => [hitches[i] ? NaN : y(gpu.max[i]) - 1, y(gpu.min[i]) + 1]);
  fill(scene, theme.frames, 1);
  drawColumns(scene, count, (i) => [hitches[i] ? NaN : y(frames.max[i]) - 1, y(frames.min[i]) + 1]);
}

/** The budget's label stands on the axis, clear of the frames. */
function drawBudget(scene: Scene): void {
  const { view, theme, left, width } = scene;
  const y = yOf(scene, view.budgetMs);
  const context = fill(scene, theme.budget, 0.9);
  for (let x = 0; x < width; x += 9) context.fillRect(left + x, y, Math.min(5, width - x), 1);
  context.textAlign = 'right';
  fill(scene, theme.text, 1).fillText(axisTime(view.budgetMs), left - 6, y + 1);
  context.textAlign = 'left';
}

function drawGaps(scene: Scene): void {
  const { view, theme, top, bottom, context } = scene;
  for (const gap of view.gaps) {
    const x = xOf(scene, gap.fromMs);
    const gapPx = Math.max(xOf(scene, gap.toMs) - x, 1);
    fill(scene, theme.dim, 0.14).fillRect(x, top, gapPx, bottom - top);
    const textPx = context.measureText(gapLabels[gap.reason]).width;
    if (gapPx > textPx + 8)
      fill(scene, theme.dim, 1).fillText(gapLabels[gap.reason], x + (gapPx - textPx) / 2, (top + bottom) / 2);
  }
}

/** Fades what came before the run that the figures cover. The time axis has no labels there. */
function drawEarlierRuns(scene: Scene): void {
  const { view, theme, left, top, bottom, context } = scene;
  const earlierPx = xOf(scene, view.originMs) - left;
  fill(scene, theme.background, 0.55).fillRect(left, top - 1, earlierPx, bottom - top + 1);
  const text = 'earlier run';
  if (earlierPx > context.measureText(text).width + 30)
    fill(scene, theme.dim, 1).fillText(text, left, bottom + fontPx + 1);
}

/** Draws the game's marks, and gives the boxes of their labels. */
function drawMarks(scene: Scene): Box[] {
  const { view, theme, top, bottom, left, width, context } = scene;
  const labels: Box[] = [];
  let freeTo = Infinity;
  // Newest first, so that where labels would collide it is the older one that goes without.
  for (const mark of view.marks.toSorted((a, b) => b.atMs - a.atMs)) {
    const x = Math.round(xOf(scene, mark.atMs));
    const color = mark.isRestart ? theme.text : theme.mark;
    fill(scene, color, 0.8).fillRect(x, top, 1, bottom - top);
    const text = mark.label.length > 32 ? `${mark.label.slice(0, 31)}…` : mark.label;
    const textPx = context.measureText(text).width;
    const textX = x + 5 + textPx > left + width ? x - 4 - textPx : x + 5;
    if (textX + textPx > freeTo || textX < left || labels.length >= labelRoom(scene)) continue;
    label(scene, text, textX, top + 9, color);
    labels.push([textX, textX + textPx, top + 9]);
    freeTo = textX - 8;
  }
  return labels;
}

function drawCursors(scene: Scene): void {
  const { view, theme, top, selection } = scene;
  const bottom = view.counters.length
    ? scene.lanesTop + view.counters.length * scene.lanePx - 2
    : scene.bottom;
  const shade = (range: Range, color: string, edgeAlpha: number) => {
    if (range.toMs < view.range.fromMs || range.fromMs > view.range.toMs) return;
    const [from, to] = [Math.floor(xOf(scene, range.fromMs)), Math.ceil(xOf(scene, range.toMs))];
    fill(scene, color, 0.14).fillRect(from, top, to - from, bottom - top);
    fill(scene, color, edgeAlpha).fillRect(from - 1, top, 1, bottom - top);
    scene.context.fillRect(to, top, 1, bottom - top);
  };
  if (selection) shade(selection, theme.focus, 1);
  for (const [frame, alpha] of [
    [view.hovered, 0.3],
    [view.selected, 0.8],
  ] as const) {
    if (frame) shade({ fromMs: frame.startMs, toMs: frame.startMs + frame.durationMs }, theme.text, alpha);
  }
}
