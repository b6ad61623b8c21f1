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

export interface Standard {
  tolerancePercent: number;
  /** Widens the variance, for runs that are short beside their drifts. */
  driftFactor: number;
}

/** A change counts if its interval leaves out zero and it is larger than the tolerance. */
export function judge(
  { label, unit }: Pick<Change, 'label' | 'unit'>,
  before: Estimate,
  after: Estimate,
  { tolerancePercent, driftFactor }: Standard,
): Change {
  const change = after.value - before.value;
  const steadyMargin = before.noise && after.noise && marginOf(before.noise, after.noise);
  const margin = steadyMargin && steadyMargin * Math.sqrt(driftFactor);
  const exceeds = (limit: number) =>
    Math.abs(change) > Math.max(limit, (before.value * tolerancePercent) / 100);
  // Between the two margins, the change may be real or may be drift.
  let verdict: Verdict =
    steadyMargin === undefined || exceeds(steadyMargin) ? 'too few frames' : 'within noise';
  if (margin !== undefined && exceeds(margin)) verdict = isLoss(unit, change) ? 'worse' : 'better';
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

export function isLoss(unit: Change['unit'], change: number): boolean {
  return unit === 'FPS' ? change < 0 : change > 0;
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
