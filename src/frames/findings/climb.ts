/** Tells a steady climb from noise, steps and cycles. */
import { median } from '../search';

/**
 * Of all pairs of values, this share more must be in rising order than in falling order. It is Kendall's tau. The bar is
 * low because a machine's own speed drifts, which bends a true climb.
 */
const minOrder = 0.5;

/** The end must top the first half's peak by this factor, which a cycle never does. */
const minPeakFactor = 1.15;

/** A climb that is this steep may end below a peak, by as much as the machine may have been slower then. */
const steepFactor = 3;
const machineFactor = 1.3;

/** The median step must be this share of the mean one. A few large steps between level stretches fail this. */
const minStepShare = 0.5;

/** Without its few largest steps, which may be changes of scene, a climb must still make this share of its rise. */
const sceneSteps = 5;
const minRestShare = 0.45;

/** With fewer steps than this to go by, nothing is claimed. */
const minSteps = 10;

/** The last quarter must go on stepping up, or lie above the one before it by this share of what an even climb would give it. */
const minLateShare = 0.3;

/** The median of the first three values, and of the last three. */
export function endsOf(values: readonly number[]): [number, number] {
  return [median(values.slice(0, 3)), median(values.slice(-3))];
}

/** `isExcused` tells whether the step to a value has a known reason, such as a mark. */
export function climbs(values: readonly number[], isExcused: (at: number) => boolean = () => false): boolean {
  // The highest value may be a level's loading, so the second highest stands for the peak.
  const peak = values.slice(0, values.length / 2).sort((a, b) => b - a)[1];
  const [first, last] = endsOf(values);
  const topsPeak = last >= (last >= steepFactor * first ? 1 / machineFactor : minPeakFactor) * peak;
  if (!(orderOf(values) >= minOrder && topsPeak)) return false;
  // What doubles again and again climbs evenly in its logarithm.
  return risesEvenly(values, isExcused) || risesEvenly(values.map(Math.log), isExcused);
}

function risesEvenly(values: readonly number[], isExcused: (at: number) => boolean): boolean {
  // The median slope over all pairs, which a change of speed at either end does not tilt.
  const meanStep = median(
    values.flatMap((value, i) => values.slice(i + 1).map((later, at) => (later - value) / (at + 1))),
  );
  const steps = values.flatMap((value, at) => (at === 0 || isExcused(at) ? [] : value - values[at - 1]));
  const rest = steps.toSorted((a, b) => Math.abs(b) - Math.abs(a)).slice(sceneSteps);
  const isSpread = rest.reduce((sum, step) => sum + step, 0) >= minRestShare * meanStep * rest.length;
  const quarter = values.length / 4;
  const lateRise = median(values.slice(-quarter)) - median(values.slice(-2 * quarter, -quarter));
  const lateStep = median(steps.slice(-quarter));
  const isStillRising = lateRise >= minLateShare * meanStep * quarter || lateStep >= minStepShare * meanStep;
  return (
    meanStep > 0 &&
    steps.length >= minSteps &&
    median(steps) >= minStepShare * meanStep &&
    isSpread &&
    isStillRising
  );
}

function orderOf(values: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++)
    for (let j = i + 1; j < values.length; j++) sum += Math.sign(values[j] - values[i]);
  return sum / ((values.length * (values.length - 1)) / 2);
}
