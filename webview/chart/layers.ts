/** What is drawn over the axes. Columns are whole pixels, filled as rectangles, which any canvas does quickly. */
import type { Band } from '../../src/frames/analysis/columns';
import { isSlow } from '../../src/frames/slowFrame';
import { formatMs, formatNumber } from '../../src/frames/format';
import type { Gap } from '../../src/frames/history/axis';
import type { Range } from '../../src/frames/range';
import type { ChartView } from '../../src/panelData/messages';
import { fontPx } from './library';
import type { Theme } from './theme';

export interface Scene {
  context: CanvasRenderingContext2D;
  view: ChartView;
  theme: Theme;
  left: number;
  width: number;
  top: number;
  bottom: number;
  /** Where the counters' lanes begin, and the height of each. */
  lanesTop: number;
  lanePx: number;
  selection?: Range;
}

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

const trianglePx = 8;

export function drawScene(scene: Scene): void {
  const { context, theme } = scene;
  context.save();
  context.font = `${fontPx}px ${theme.font}`;
  context.textBaseline = 'middle';
  drawGaps(scene);
  drawFrames(scene);
  drawBudget(scene);
  drawHitches(scene);
  drawMarks(scene);
  scene.view.counters.forEach((counter, lane) => drawCounter(scene, counter, lane));
  drawCursors(scene);
  context.restore();
}

function xOf({ view: { range }, left, width }: Scene, ms: number): number {
  return left + width * Math.min(Math.max((ms - range.fromMs) / (range.toMs - range.fromMs), 0), 1);
}

function yOf({ view, top, bottom }: Scene, ms: number): number {
  return Math.round(bottom - (bottom - top) * Math.min(ms / view.ceilingMs, 1));
}

function fill({ context }: Scene, color: string, alpha: number): CanvasRenderingContext2D {
  context.fillStyle = color;
  context.globalAlpha = alpha;
  return context;
}

/** Text on a patch of background, so that it reads over anything. */
function label(scene: Scene, text: string, x: number, y: number, color: string): void {
  const { width } = scene.context.measureText(text);
  fill(scene, scene.theme.background, 0.85).fillRect(x - 2, y - fontPx / 2 - 1, width + 4, fontPx + 2);
  fill(scene, color, 1).fillText(text, x, y);
}

/** Fills each column between two heights. Equal neighbours become one rectangle. */
function drawColumns(
  scene: Scene,
  count: number,
  heights: (column: number) => [top: number, bottom: number],
): void {
  const columnPx = scene.width / count;
  let [from, top, bottom] = [0, NaN, NaN];
  for (let column = 0; column <= count; column++) {
    const [nextTop, nextBottom] = column < count ? heights(column) : [NaN, NaN];
    if (nextTop === top && nextBottom === bottom) continue;
    if (bottom > top)
      scene.context.fillRect(scene.left + from * columnPx, top, (column - from) * columnPx, bottom - top);
    [from, top, bottom] = [column, nextTop, nextBottom];
  }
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
  // A hitch that is zoomed in on is outlined, where solid colour would shout.
  const isInner = (i: number) => frames.max[i - 1] === frames.max[i] && frames.max[i + 1] === frames.max[i];
  fill(scene, theme.hitch, 0.45);
  drawColumns(scene, count, (i) => [hitches[i] && isInner(i) ? y(frames.max[i]) : NaN, bottom]);
  fill(scene, theme.hitch, 1);
  drawColumns(scene, count, (i) => [
    hitches[i] ? y(frames.max[i]) - 1 : NaN,
    isInner(i) ? y(frames.max[i]) + 1 : bottom,
  ]);
}

function drawBudget(scene: Scene): void {
  const { view, theme, left, width } = scene;
  const y = yOf(scene, view.budgetMs);
  const context = fill(scene, theme.budget, 0.9);
  for (let x = 0; x < width; x += 9) context.fillRect(left + x, y, Math.min(5, width - x), 1);
  label(scene, `${formatMs(view.budgetMs)} ms budget`, left + 4, y - 9, theme.dim);
}

/** A triangle over each hitch. A frame that is cut off by the top of the chart points up, and says how long it was. */
function drawHitches(scene: Scene): void {
  const { view, theme, left, width, top, context } = scene;
  const peaks = peaksOf(scene);
  for (const { x, ms, isHitch } of peaks) {
    const y = yOf(scene, ms) - 4;
    const [tip, base] = ms > view.ceilingMs ? [y - 6, y] : [y, y - 6];
    fill(scene, isHitch ? theme.hitch : theme.frames, 1).beginPath();
    context.moveTo(x, tip);
    context.lineTo(x - trianglePx / 2, base);
    context.lineTo(x + trianglePx / 2, base);
    context.fill();
  }
  const cutOff = peaks.filter(({ ms }) => ms > view.ceilingMs);
  let freeFrom = left;
  cutOff.forEach(({ x, ms }, i) => {
    const text = `${formatMs(ms)} ms`;
    const textPx = context.measureText(text).width;
    const freeTo = i + 1 < cutOff.length ? cutOff[i + 1].x - trianglePx : left + width;
    const textX = [x + trianglePx, x - trianglePx - textPx].find(
      (at) => at >= freeFrom && at + textPx <= freeTo,
    );
    if (textX !== undefined) label(scene, text, textX, top - 7, theme.text);
    freeFrom = Math.max(x, (textX ?? 0) + textPx) + trianglePx;
  });
}

/** The frames that get a triangle. Where triangles would overlap, only the worst has one. */
function peaksOf({ view, left, width }: Scene): { x: number; ms: number; isHitch: boolean }[] {
  const { max } = view.frames;
  const peaks = [];
  for (let from = 0, to = 1; from < max.length; from = to++) {
    const [ms, isHitch] = [max[from], view.hitches[from] > 0];
    if (!isHitch && !(ms > view.ceilingMs)) continue;
    while (max[to] === ms) to++;
    if (hasHigher(max, from - trianglePx, to + trianglePx, ms)) continue;
    peaks.push({ x: left + (width * (from + to)) / 2 / max.length, ms, isHitch });
  }
  return peaks;
}

function hasHigher(values: Float32Array, from: number, to: number, than: number): boolean {
  for (let i = Math.max(from, 0); i < Math.min(to, values.length); i++) if (values[i] > than) return true;
  return false;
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

function drawMarks(scene: Scene): void {
  const { view, theme, top, bottom, left, width, context } = scene;
  let freeTo = Infinity;
  // Newest first, so that where labels would collide it is the older one that goes without.
  for (const mark of view.marks.toSorted((a, b) => b.atMs - a.atMs)) {
    const x = Math.round(xOf(scene, mark.atMs));
    const color = mark.isRestart ? theme.text : theme.mark;
    fill(scene, color, 0.8).fillRect(x, top, 1, bottom - top);
    const text = mark.label.length > 32 ? `${mark.label.slice(0, 31)}…` : mark.label;
    const textPx = context.measureText(text).width;
    const textX = x + 5 + textPx > left + width ? x - 4 - textPx : x + 5;
    if (textX + textPx > freeTo) continue;
    label(scene, text, textX, top + 9, color);
    freeTo = textX - 8;
  }
}

function drawCounter(scene: Scene, counter: Band & { label: string }, lane: number): void {
  const { theme, left, width, lanePx, context, view } = scene;
  const top = scene.lanesTop + lane * lanePx + 3;
  const bottom = top + lanePx - 6;
  const low = counter.min.reduce((least, value) => (value < least ? value : least), Infinity);
  const high = counter.max.reduce((most, value) => (value > most ? value : most), -Infinity);
  const y = (value: number) =>
    Math.round(
      bottom - 1 - (bottom - top - 2) * (high > low ? (value - low) / (high - low) : 0.5 + 0 * value),
    );
  fill(scene, theme.grid, 1).fillRect(left, bottom, width, 1);
  fill(scene, theme.counter, 0.12);
  drawColumns(scene, counter.max.length, (i) => [y(counter.min[i]), bottom]);
  fill(scene, theme.counter, 1);
  drawColumns(scene, counter.max.length, (i) => [y(counter.max[i]), y(counter.min[i]) + 1]);

  const cursor = view.hovered ?? view.selected;
  const column =
    cursor &&
    Math.floor(((xOf(scene, cursor.startMs + cursor.durationMs / 2) - left) / width) * counter.max.length);
  const value =
    column === undefined
      ? counter.max.findLast(Number.isFinite)
      : counter.max[Math.min(column, counter.max.length - 1)];
  label(
    scene,
    `${counter.label}  ${Number.isFinite(value) ? formatNumber(Number(value)) : ''}`.trim(),
    left + 4,
    top + 7,
    theme.text,
  );
  if (high < low) return;
  context.textAlign = 'right';
  fill(scene, theme.dim, 1).fillText(formatNumber(high), left - 6, top + 5, left - 8);
  if (high > low) context.fillText(formatNumber(low), left - 6, bottom - 4, left - 8);
  context.textAlign = 'left';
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
