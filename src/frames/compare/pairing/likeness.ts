/** Whether two runs show the same things at the same places. Each is given as its level in consecutive cells. */
import { mean, sum } from '../statistics';

/** The shortest run is cut into this many cells, which is as finely as runs are shifted. */
export const cellCount = 192;

/** Steps are taken between neighbouring groups of this many cells: short ones for detail, and long for scenes. */
const widths = [2, 6];

/** A step of less than this, which is half a percent, is none that a scene would make. */
const leastStep = 0.005;

/** A shift must leave at least this share of the shorter run with a twin. */
const minOverlap = 0.5;

/** What it adds to a likeness that pairing leaves the levels e times less scattered. Found by simulation. */
const levelWeight = 3;

/**
 * For each shift, how strongly `a` comes again that many cells later in `b`. Unrelated noise scores about 0, give or
 * take 1. Neither half of the score changes if a whole run is slower. Levels tell one scene from another, and show a
 * slow climb. Steps line up a scene by its beginning and its end, even if that scene alone has become much slower.
 */
export function likenessByShift(a: readonly number[], b: readonly number[]): Map<number, number> {
  const least = Math.ceil(minOverlap * Math.min(a.length, b.length));
  const shifts = Array.from({ length: a.length + b.length - 2 * least + 1 }, (_, i) => least - a.length + i);
  const [x, y] = [a, b].map((levels) => groupsOf(levels, widths[1]));
  const likeness = new Map(shifts.map((shift) => [shift, levelWeight * levelAgreement(x, y, shift)]));
  for (const width of widths) {
    const agreements = agreementsOf(stepsOf(a, width), stepsOf(b, width), shifts);
    const byChance = sum(agreements.map(({ total }) => total)) / sum(agreements.map(({ count }) => count));
    const unit = Math.sqrt(cellCount * width * widths.length) / 2;
    for (const { shift, total, count } of agreements)
      likeness.set(shift, (likeness.get(shift) ?? 0) + (total - count * byChance) / unit);
  }
  return likeness;
}

/**
 * From 0 to 1: how much of the changes of scene in two lined-up runs is in both, whatever their sizes. Some scenes of
 * unrelated runs always line up under some shift, but then the others do not. It is 1 where neither run has any.
 */
export function sharedSceneChanges(a: readonly number[], b: readonly number[]): number {
  const [x, y] = [a, b].map((levels) => stepsOf(levels, widths[1]));
  const noise = noiseOf([...x, ...y]);
  // A step counts from twice the noise, and in full from four times.
  const weightOf = (step: number) => Math.min(Math.max(Math.abs(step) / noise / 2 - 1, 0), 1);
  const inBoth = sum(x.map((step, i) => Math.min(weightOf(step), weightOf(y[i]))));
  const inEither = sum(x.map((step, i) => Math.max(weightOf(step), weightOf(y[i]))));
  return (inBoth + widths[1]) / (inEither + widths[1]);
}

/** Many steps may be changes of scene, so the noise is read from the smallest third. */
function noiseOf(steps: number[]): number {
  const sizes = Float64Array.from(steps, Math.abs).sort();
  return Math.max(3 * sizes[Math.floor(sizes.length / 3)], leastStep);
}

/** The mean of every `width` neighbouring levels. */
function groupsOf(levels: readonly number[], width: number): number[] {
  return levels.slice(width - 1).map((_, at) => mean(levels.slice(at, at + width)));
}

function stepsOf(levels: readonly number[], width: number): number[] {
  const groups = groupsOf(levels, width);
  return groups.slice(width).map((level, at) => level - groups[at]);
}

/** How much less the differences scatter than those of unrelated levels would, for the share of cells that overlap. */
function levelAgreement(a: number[], b: number[], shift: number): number {
  const [from, to] = [Math.max(0, -shift), Math.min(a.length, b.length - shift)];
  const [x, y] = [a.slice(from, to), b.slice(from + shift, to + shift)];
  const unrelated = Math.hypot(scatterOf(x), scatterOf(y));
  const left = scatterOf(x.map((level, i) => level - y[i])) + leastStep;
  return (Math.max(Math.log(unrelated / left), 0) * x.length) / Math.min(a.length, b.length);
}

function scatterOf(values: number[]): number {
  const middle = mean(values);
  return values.reduce((total, value) => total + Math.abs(value - middle), 0) / values.length;
}

/** Two steps agree by how much less surprising their difference is than the two of them apart. */
function agreementsOf(a: number[], b: number[], shifts: number[]) {
  const noise = noiseOf([...a, ...b]);
  const surpriseOf = (step: number) => Math.log1p((step / noise) ** 2);
  const [ofA, ofB] = [a, b].map((steps) => steps.map(surpriseOf));
  return shifts.map((shift) => {
    const [from, to] = [Math.max(0, -shift), Math.min(a.length, b.length - shift)];
    let total = 0;
    for (let i = from; i < to; i++) total += ofA[i] + ofB[i + shift] - surpriseOf(a[i] - b[i + shift]);
    return { shift, total, count: to - from };
  });
}
