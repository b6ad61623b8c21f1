import { formatMs } from '../../src/frames/format';
import type { Peak } from '../../src/panel/messages';
import { markOf } from '../causeMarks';
import { fontPx } from './library';
import { fill, label, labelRoom, type Scene, xOf, yOf } from './scene';

/** The columns [from, to) of one frame that stands out: a hitch, one that is cut off, or the worst in view. */
export interface Spike {
  from: number;
  to: number;
  ms: number;
  isHitch: boolean;
  peak?: Peak;
}

export type Box = [left: number, right: number, y: number];

const markPx = 9;
const marksPerLabel = 5;
const maxLabelLength = 28;

/** A wider bar is outlined, where solid colour would shout. */
const solidColumns = 3;

const shapes: Record<string, Path2D> = {};

/** The worst first. */
export function spikesOf({ view, peaks }: Scene): Spike[] {
  const { max } = view.frames;
  const { fromMs, toMs } = view.range;
  const columnOf = (ms: number) => (max.length * (ms - fromMs)) / (toMs - fromMs);
  let worstMs = max.reduce((most, ms) => (ms > most ? ms : most), 0);
  const spikes: Spike[] = [];
  for (let from = 0, to = 1; from < max.length; from = to++) {
    const [ms, isHitch] = [max[from], view.hitches[from] > 0];
    if (!isHitch && !(ms > view.ceilingMs) && ms !== worstMs) continue;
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

/** Each in the colour of its cause, with its work and GPU time drawn across it. */
export function drawHitchBars(scene: Scene, spikes: readonly Spike[]): void {
  const { view, theme, bottom, context } = scene;
  for (const { from, to, ms, isHitch, peak } of spikes) {
    if (!isHitch) continue;
    const [x, y] = [edgeOf(scene, from), yOf(scene, ms) - 1];
    const barPx = edgeOf(scene, to) - x;
    const color = theme[markOf(peak?.kind).color];
    const isWide = to - from > solidColumns;
    fill(scene, color, isWide ? 0.2 : 1).fillRect(x, y, barPx, bottom - y);
    if (isWide) {
      fill(scene, color, 1).fillRect(x, y, barPx, 2);
      for (const edge of [x, x + barPx - 1]) context.fillRect(edge, y, 1, bottom - y);
    }
    for (const line of ['gpu', 'work'] as const) {
      const lineMs = view[line].max[(from + to) >> 1];
      const lineY = Math.max(yOf(scene, lineMs) - 1, y + 2);
      if (lineMs > 0)
        fill(scene, theme[line], 1).fillRect(x - Number(!isWide), lineY, barPx + 2 * Number(!isWide), 2);
    }
  }
}

/** Marks and labels, as many as have room beside `texts`. The worst frame comes first, and always has both. */
export function drawPeaks(scene: Scene, spikes: readonly Spike[], texts: readonly Box[]): void {
  const claim = newClaims();
  const placed = spikes
    .filter(({ to }) => edgeOf(scene, to) > xOf(scene, scene.view.originMs))
    .map((spike) => ({
      spike,
      x: (edgeOf(scene, spike.from) + edgeOf(scene, spike.to)) / 2,
      y: yOf(scene, spike.ms) - markPx + 1,
    }));
  const named = new Set<string | undefined>();
  let labels = 0;
  const addLabel = ({ spike, x, y }: (typeof placed)[number]) => {
    const isRepeat = named.has(spike.peak?.label);
    if (labels >= labelRoom(scene) || (isRepeat && spike.ms <= scene.view.ceilingMs)) return;
    const place = textsOf(spike, isRepeat)
      .flatMap((text) => boxesFor(scene, text, x, y).map((box) => ({ text, box })))
      .find(({ box }) => (spike === placed[0].spike || !texts.some((it) => overlap(it, box))) && claim(box));
    if (!place) return;
    label(scene, place.text, place.box[0], y, scene.theme.text);
    named.add(spike.peak?.label);
    labels++;
  };
  placed.slice(0, 1).forEach(addLabel);
  const marked = placed
    .slice(0, marksPerLabel * labelRoom(scene))
    .filter(({ x, y }) => claim([x - markPx / 2, x + markPx / 2, y]));
  for (const { spike, x, y } of marked) if (spike.isHitch) drawMark(scene, spike, x, y);
  marked.slice(1).forEach(addLabel);
}

/** Gives each box its place unless one before has it. They are kept by strip, so that each meets only its neighbours. */
function newClaims(): (box: Box) => boolean {
  const strips: Box[][] = [];
  return (box) => {
    const [from, to] = [Math.max(Math.floor(box[0] / markPx), 0), box[1] / markPx];
    for (let strip = from; strip <= to; strip++)
      if (strips[strip]?.some((it) => overlap(it, box))) return false;
    for (let strip = from; strip <= to; strip++) (strips[strip] ??= []).push(box);
    return true;
  };
}

function overlap(a: Box, b: Box): boolean {
  return a[0] < b[1] && a[1] > b[0] && Math.abs(a[2] - b[2]) <= fontPx;
}

/** The fullest first. */
function textsOf({ ms, peak }: Spike, isRepeat: boolean): string[] {
  const time = `${formatMs(ms)} ms`;
  if (!peak?.label || isRepeat) return [time];
  const cause =
    peak.label.length > maxLabelLength ? `${peak.label.slice(0, maxLabelLength - 1)}…` : peak.label;
  return [`${time}  ${cause}`, time];
}

/** To the right of a mark and to its left, where the chart has room. */
function boxesFor({ context, left, width }: Scene, text: string, x: number, y: number): Box[] {
  const textPx = context.measureText(text).width;
  return [x + markPx, x - markPx - textPx]
    .filter((at) => at >= left && at + textPx <= left + width)
    .map((at) => [at, at + textPx + 2, y]);
}

function drawMark(scene: Scene, { peak }: Spike, x: number, y: number): void {
  const { path, color, isHollow } = markOf(peak?.kind);
  const context = fill(scene, scene.theme[color], 1);
  const shape = (shapes[path] ??= new Path2D(path));
  context.strokeStyle = scene.theme[color];
  context.translate(x, y);
  if (isHollow) context.stroke(shape);
  else context.fill(shape);
  context.translate(-x, -y);
}

function edgeOf({ view, left, width }: Scene, column: number): number {
  return left + (width * column) / view.frames.max.length;
}
