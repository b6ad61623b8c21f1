import type { Change, Verdict } from './comparison';
import type { Noise } from './resample';

/** Seven figures are judged at once, so each needs this for all of them to be right 19 times in 20. */
export const confidencePercent = 99.5;
const normalQuantile = 2.807;

export interface Estimate {
  value: number;
  /** Absent where there are too few frames to tell. */
  noise?: Noise;
}

/** A change counts if its interval leaves out zero and it is larger than the tolerance. */
export function judge(
  { label, unit }: Pick<Change, 'label' | 'unit'>,
  before: Estimate,
  after: Estimate,
  tolerancePercent: number,
): Change {
  const change = after.value - before.value;
  const margin = before.noise && after.noise && marginOf(before.noise, after.noise);
  let verdict: Verdict = margin === undefined ? 'too few frames' : 'within noise';
  if (margin !== undefined && Math.abs(change) > Math.max(margin, (before.value * tolerancePercent) / 100)) {
    verdict = change > 0 === (unit === 'FPS') ? 'better' : 'worse';
  }
  return {
    label,
    unit,
    before: before.value,
    after: after.value,
    changePercent: before.value === 0 ? null : (100 * change) / before.value,
    // No figure can fall below zero.
    interval: margin === undefined ? null : [Math.max(change - margin, 0 - before.value), change + margin],
    verdict,
  };
}

/** Welch's interval, since the two runs need not be equally noisy. */
function marginOf(a: Noise, b: Noise): number {
  const variance = a.variance + b.variance;
  if (variance === 0) return 0;
  const share = a.variance / variance;
  const degreesOfFreedom = 1 / (share ** 2 / a.degreesOfFreedom + (1 - share) ** 2 / b.degreesOfFreedom);
  return studentQuantile(degreesOfFreedom) * Math.sqrt(variance);
}

/** The Cornish–Fisher series, which is within 1% from 7 degrees of freedom up, and a tenth low at 3. */
function studentQuantile(n: number): number {
  const z = normalQuantile;
  return (
    z +
    (z ** 3 + z) / (4 * n) +
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * n ** 2) +
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / (384 * n ** 3)
  );
}
