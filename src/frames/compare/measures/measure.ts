import type { Range } from '../../range';
import type { Change } from '../comparison';
import type { RunFrames } from '../side';
import { mean, normalQuantile, sum } from '../statistics';

/** A run, cut into the stretches that are compared. */
export interface CutRun extends RunFrames {
  stretches: Range[];
  /** The same frames, with stretches that touch joined. */
  ranges: Range[];
  /** The frames in each stretch, and the sum of their times. */
  frames: number[];
  sumsMs: number[];
}

/** One quantity in one run. */
export interface RunValues {
  /** Over all the frames that are compared. */
  whole: number;
  /** NaN where it is not known. Empty where there are too few frames to judge it by. */
  stretches: number[];
}

/** One quantity in every run. */
export interface Quantity extends Pick<Change, 'label' | 'unit' | 'thread' | 'site'> {
  runs: RunValues[];
  /** Added before ratios are taken, so that the quantity may be zero and a trace of it counts for little. */
  floor: number;
  /** No smaller change is sure, however regular it looks. */
  leastMargin?: number;
}

const msPerMinute = 60_000;

/** A part of a frame that is smaller than this share of it is a trace. */
const traceShare = 0.01;

/** Each stretch's amount for each unit of its weight. It is not known where the weight is 0. */
export function perUnit(amounts: readonly number[], weights: readonly number[]): RunValues {
  return {
    whole: sum(amounts) / sum(weights) || 0,
    stretches: amounts.map((amount, stretch) => (weights[stretch] > 0 ? amount / weights[stretch] : NaN)),
  };
}

/** The floor of a time within a frame. */
export function traceMs(runs: readonly CutRun[]): number {
  return traceShare * mean(runs.map(({ sumsMs, frames }) => perUnit(sumsMs, frames).whole));
}

/** The rate of some events, from their count in each stretch of each run. */
export function rateOf(
  runs: readonly CutRun[],
  counts: number[][],
): Pick<Quantity, 'unit' | 'runs' | 'floor' | 'leastMargin'> {
  const minutes = runs.map(({ sumsMs }) => sumsMs.map((ms) => ms / msPerMinute));
  const series = counts.map((inRun, run) => perUnit(inRun, minutes[run]));
  return {
    unit: 'per minute',
    runs: series,
    floor: 1 / mean(minutes.flat()),
    leastMargin: countingMargin(series, minutes, 1),
  };
}

/**
 * A few evenly spread events look steadier than they are: a count varies at least as Poisson's does. Each event adds
 * `eventSize` to the amounts of which `series` were made, with these `weights`.
 */
export function countingMargin(series: RunValues[], weights: number[][], eventSize: number): number {
  const variances = series.map(({ whole }, run) => (eventSize * whole) / sum(weights[run]) || 0);
  // With half of the runs on each side, the difference of their means varies four times as much as the mean of all.
  return normalQuantile * Math.sqrt((4 * mean(variances)) / series.length);
}

/** For each key, its amount in each stretch of each run. An amount that was never added is 0. */
export class Amounts<Name> {
  readonly rows = new Map<string, { name: Name; amounts: number[][] }>();

  constructor(private readonly runs: readonly CutRun[]) {}

  /** A row takes the name that it was last given. */
  add(key: string, name: Name, run: number, stretch: number, amount: number): void {
    const amounts = this.rows.get(key)?.amounts ?? this.runs.map(({ stretches }) => stretches.map(() => 0));
    amounts[run][stretch] += amount;
    this.rows.set(key, { name, amounts });
  }
}

/** Every stretch of every run, in order. */
export function stretchesIn(runs: readonly CutRun[]) {
  return runs.flatMap(({ session, stretches }, run) =>
    stretches.map((range, stretch) => ({ session, range, run, stretch })),
  );
}
