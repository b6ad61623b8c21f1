/** Tells a steady climb from noise, steps and cycles. */
import { median } from '../search';

/** Of all pairs of values, this share more must be in rising order than in falling order. It is Kendall's tau. */
const minOrder = 0.8;

/** The median step must be this share of the mean one. A few large steps between level stretches fail this. */
const minStepShare = 0.5;

/** With fewer steps than this to go by, nothing is claimed. */
const minSteps = 6;

/** The last third must rise by this share of what an even climb would give it. */
const minLateShare = 0.3;

/** The median of the first three values, and of the last three. */
export function endsOf(values: readonly number[]): [number, number] {
  return [median(values.slice(0, 3)), median(values.slice(-3))];
}

/** `isExcused` tells whether the step to a value has a known reason, such as a mark. */
export function climbs(values: readonly number[], isExcused: (at: number) => boolean = () => false): boolean {
  if (!(orderOf(values) >= minOrder)) return false;
  // What doubles again and again climbs evenly in its logarithm.
  return risesEvenly(values, isExcused) || risesEvenly(values.map(Math.log), isExcused);
}

function risesEvenly(values: readonly number[], isExcused: (at: number) => boolean): boolean {
  const [first, last] = endsOf(values);
  const meanStep = (last - first) / (values.length - 3);
  const steps = values.flatMap((value, at) => (at === 0 || isExcused(at) ? [] : value - values[at - 1]));
  const late = values.slice(-Math.ceil(values.length / 3));
  const [lateFirst] = endsOf(late);
  const isStillRising = last - lateFirst >= minLateShare * meanStep * (late.length - 3);
  return (
    meanStep > 0 && steps.length >= minSteps && median(steps) >= minStepShare * meanStep && isStillRising
  );
}

function orderOf(values: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++)
    for (let j = i + 1; j < values.length; j++) sum += Math.sign(values[j] - values[i]);
  return sum / ((values.length * (values.length - 1)) / 2);
}
