import { formatMs } from '../../src/frames/format';
import type { Peak } from '../../src/panel/messages';
import { markOf } from '../causeMarks';
import { fontPx } from './library';
import { fill, label, labelRoom, type Drawing, xOf, yOf } from './drawing';

/** The columns [from, to) of one frame that stands out: a hitch, one that is cut off, or the worst in view. */
export interface Spike {
  from: number;
  to: number;
  ms: number;
  isHitch: boolean;
  peak?: Peak;
}

export type LabelBox = [left: number, right: number, y: number];

const markPx = 9;
const marksPerLabel = 5;
const maxLabelLength = 28;

/** A bar that is wider than this is outlined, since solid colour would dominate the chart. */
const solidColumns = 3;

const shapes: Record<string, Path2D> = {};

/** The frames that stand out, the longest first. */
export function spikesOf({ view, peaks, slowDowns }: Drawing): Spike[] {
  const { max } = view.frames;
  const { fromMs, toMs } = view.range;
  const columnOf = (ms: number) => (max.length * (ms - fromMs)) / (toMs - fromMs);
  const isInSlowDown = (column: number) =>
    slowDowns.some((it) => columnOf(it.fromMs) < column + 1 && columnOf(it.toMs) > column);
  let worstMs = max.reduce((most, ms) => (ms > most ? ms : most), 0);
  const spikes: Spike[] = [];
  for (let from = 0, to = 1; from < max.length; from = to++) {
    const [ms, isHitch] = [max[from], view.hitches[from] > 0];
    const isOutstanding = ms > view.ceilingMs || ms === worstMs;
    if (!isHitch && (!isOutstanding || isInSlowDown(from))) continue;
    if (ms === worstMs) worstMs = NaN;
    while (max[to] === ms) to++;
    const isIt = ({ startMs, durationMs }: Peak) =>
      Math.fround(durationMs) === ms &&
      columnOf(startMs) < to + 1 &&
      columnOf(startMs + durationMs) > from - 1;
    spikes.push({ from, to, ms, isHitch, peak: isHitch ? peaks.find(isIt) : undefined });
  }
  return spikes.sort((a, b) => b.ms - a.ms);
}

/** Draws each hitch in the colour of its cause. Unless the chart is stacked, its work and GPU time are drawn across it. */
export function drawHitchBars(drawing: Drawing, spikes: readonly Spike[]): void {
  const { view, theme, bottom, context } = drawing;
  for (const { from, to, ms, isHitch, peak } of spikes) {
    if (!isHitch) continue;
    const [x, y] = [edgeOf(drawing, from), yOf(drawing, ms) - 1];
    const barPx = edgeOf(drawing, to) - x;
    const color = theme[markOf(peak?.kind).color];
    const isWide = to - from > solidColumns;
    // A tint would change the colours of the parts that are stacked in a wide bar.
    const tint = drawing.stack ? 0 : 0.2;
    fill(drawing, color, isWide ? tint : 1).fillRect(x, y, barPx, bottom - y);
    if (isWide) {
      fill(drawing, color, 1).fillRect(x, y, barPx, 2);
      for (const edge of [x, x + barPx - 1]) context.fillRect(edge, y, 1, bottom - y);
    }
    for (const line of drawing.stack ? [] : (['gpu', 'work'] as const)) {
      const lineMs = view[line].max[(from + to) >> 1];
      const lineY = Math.max(yOf(drawing, lineMs) - 1, y + 2);
      if (lineMs > 0)
        fill(drawing, theme[line], 1).fillRect(x - Number(!isWide), lineY, barPx + 2 * Number(!isWide), 2);
    }
  }
}

/** Draws as many symbols and labels of spikes as have room beside the labels in `texts`. The worst frame always has both. */
export function drawPeaks(drawing: Drawing, spikes: readonly Spike[], texts: readonly LabelBox[]): void {
  const claim = newClaims();
  const placed = spikes
    .filter(({ to }) => edgeOf(drawing, to) > xOf(drawing, drawing.view.originMs))
    .map((spike) => ({
      spike,
      x: (edgeOf(drawing, spike.from) + edgeOf(drawing, spike.to)) / 2,
      y: yOf(drawing, spike.ms) - markPx + 1,
    }));
  const named = new Set<string | undefined>();
  let labels = 0;
  const addLabel = ({ spike, x, y }: (typeof placed)[number]) => {
    const isRepeat = named.has(spike.peak?.label);
    if (labels >= labelRoom(drawing) || (isRepeat && spike.ms <= drawing.view.ceilingMs)) return;
    const place = textsOf(spike, isRepeat)
      .flatMap((text) => boxesFor(drawing, text, x, y).map((box) => ({ text, box })))
      .find(({ box }) => (spike === placed[0].spike || !texts.some((it) => overlap(it, box))) && claim(box));
    if (!place) return;
    label(drawing, place.text, place.box[0], y, drawing.theme.text);
    named.add(spike.peak?.label);
    labels++;
  };
  placed.slice(0, 1).forEach(addLabel);
  const marked = placed.slice(0, marksPerLabel * labelRoom(drawing)).filter(({ x, y }, rank) => {
    const box: LabelBox = [x - markPx / 2, x + markPx / 2, y];
    return (rank === 0 || !texts.some((it) => overlap(it, box))) && claim(box);
  });
  for (const { spike, x, y } of marked) if (spike.isHitch) drawMark(drawing, spike, x, y);
  marked.slice(1).forEach(addLabel);
}

/** Gives a function that reserves a box unless it overlaps an earlier one. Boxes are kept by strip, to compare only neighbours. */
function newClaims(): (box: LabelBox) => boolean {
  const strips: LabelBox[][] = [];
  return (box) => {
    const [from, to] = [Math.max(Math.floor(box[0] / markPx), 0), box[1] / markPx];
    for (let strip = from; strip <= to; strip++)
      if (strips[strip]?.some((it) => overlap(it, box))) return false;
    for (let strip = from; strip <= to; strip++) (strips[strip] ??= []).push(box);
    return true;
  };
}

function overlap(a: LabelBox, b: LabelBox): boolean {
  return a[0] < b[1] && a[1] > b[0] && Math.abs(a[2] - b[2]) <= fontPx;
}

/** The labels to try, the fullest first. */
function textsOf({ ms, peak }: Spike, isRepeat: boolean): string[] {
  const time = `${formatMs(ms)} ms`;
  if (!peak?.label || isRepeat) return [time];
  const cause =
    peak.label.length > maxLabelLength ? `${peak.label.slice(0, maxLabelLength - 1)}…` : peak.label;
  return [`${time}  ${cause}`, time];
}

/** The boxes for a label to the right and to the left of its symbol, if they fit in the chart. */
function boxesFor({ context, left, width }: Drawing, text: string, x: number, y: number): LabelBox[] {
  const textPx = context.measureText(text).width;
  return [x + markPx, x - markPx - textPx]
    .filter((at) => at >= left && at + textPx <= left + width)
    .map((at) => [at, at + textPx + 2, y]);
}

function drawMark(drawing: Drawing, { peak }: Spike, x: number, y: number): void {
  const { path, color, isHollow } = markOf(peak?.kind);
  const context = fill(drawing, drawing.theme[color], 1);
  const shape = (shapes[path] ??= new Path2D(path));
  context.strokeStyle = drawing.theme[color];
  context.translate(x, y);
  if (isHollow) context.stroke(shape);
  else context.fill(shape);
  context.translate(-x, -y);
}

function edgeOf({ view, left, width }: Drawing, column: number): number {
  return left + (width * column) / view.frames.max.length;
}
