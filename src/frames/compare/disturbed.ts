import { median } from '../search';
import type { Quantity } from './measures/measure';

/** A run must be at least this much slower than the median run of its side, as a logarithm: about 6%. */
const minExcess = 0.06;

/** And it must lie this many times as far from the median run as the others usually do. */
const minDeviations = 4;

/**
 * The runs of one side, less those that are far slower than the rest. Other programs only ever add time, and one run
 * that they held up would hide any change in the spread. It takes three runs to outvote one.
 */
export function withoutDisturbed(side: number[], averageFps: Quantity): number[] {
  if (side.length < 3) return side;
  const logs = side.map((run) => Math.log(averageFps.runs[run].whole));
  const middle = median(logs);
  const usualDeviation = median(logs.map((log) => Math.abs(log - middle)));
  const limit = Math.max(minExcess, minDeviations * usualDeviation);
  return side.filter((_, i) => !(middle - logs[i] > limit));
}
