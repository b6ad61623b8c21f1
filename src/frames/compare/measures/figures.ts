import { type Figures, figuresOf } from '../../analysis/figures';
import { polledFps } from '../../analysis/runs';
import { SortedFrames } from '../../analysis/sortedFrames';
import type { Timeline } from '../../history/timeline';
import type { Range } from '../../range';
import type { Sliced } from '../../sliced';
import type { FigureKey } from '../comparison';
import { sum } from '../statistics';
import { type CutRun, type Quantity, perUnit, rateOf, type RunValues, traceMs } from './measure';

export interface FigureMeasure extends Quantity {
  key: FigureKey;
}

/** A figure of the slowest frames is judged once ten of them stand behind it. The worst frame never is. */
const plainFigures = [
  { key: 'averageFps', label: 'Average', unit: 'FPS', minFrames: 0 },
  { key: 'low1PercentFps', label: '1% low', unit: 'FPS', minFrames: 1000 },
  { key: 'low01PercentFps', label: '0.1% low', unit: 'FPS', minFrames: 10_000 },
  { key: 'p50Ms', label: 'p50', unit: 'ms', minFrames: 0 },
  { key: 'p95Ms', label: 'p95', unit: 'ms', minFrames: 200 },
  { key: 'p99Ms', label: 'p99', unit: 'ms', minFrames: 1000 },
  { key: 'maxMs', label: 'Worst frame', unit: 'ms', minFrames: Infinity },
] as const;

/** Every figure that all the runs have. `busy` stands in for the work of a game that does not time its own. */
export function* figureMeasures(runs: readonly CutRun[], busy: RunValues[] = []): Sliced<FigureMeasure[]> {
  const figures: { whole: Figures; stretches: Figures[] }[] = [];
  for (const { session, ranges, stretches } of runs) {
    const each: Figures[] = [];
    for (const range of stretches) {
      each.push(figuresOf(session.timeline, range));
      yield;
    }
    figures.push({ whole: figuresOf(session.timeline, ranges), stretches: each });
  }
  const measures = plainFigures.map(({ minFrames, ...name }): FigureMeasure => {
    const series = figures.map(({ whole, stretches }) => ({
      whole: whole[name.key],
      stretches: whole.frames < minFrames ? [] : stretches.map((stretch) => stretch[name.key] || NaN),
    }));
    return { ...name, floor: 0, runs: series };
  });
  const hitches = figures.map(({ stretches }) => stretches.map((stretch) => stretch.hitches));
  measures.push({ key: 'hitches', label: 'Hitches', ...rateOf(runs, hitches) });

  const timed: RunValues[] = [];
  for (const run of runs) timed.push(yield* workOf(run));
  const work = [timed, busy].find((series) => series.length > 0 && series.every(({ whole }) => whole > 0));
  if (work) measures.push({ key: 'workMs', label: 'Work', unit: 'ms', floor: traceMs(runs), runs: work });
  return measures;
}

/** The one figure that a polled log has. The other runs are measured in their own way. */
export function polledAverage(runs: readonly CutRun[], isPolled: boolean[]): FigureMeasure {
  const series = runs.map(({ session: { timeline }, stretches, ranges, frames, sumsMs }, run): RunValues => {
    if (!isPolled[run])
      return perUnit(
        frames.map((count) => 1000 * count),
        sumsMs,
      );
    const fpsOf = (range: Range) => polledFps(timeline, timeline.spanOf(range));
    const rows = ranges.map((range) => timeline.spanOf(range)).map(([from, to]) => to - from);
    return {
      whole: sum(ranges.map((range, i) => fpsOf(range) * rows[i])) / sum(rows) || 0,
      stretches: stretches.map((range) => fpsOf(range) || NaN),
    };
  });
  const [{ key, label, unit }] = plainFigures;
  return { key, label, unit, floor: 0, runs: series };
}

export function* gpuMeasure(runs: readonly CutRun[]): Sliced<Quantity | undefined> {
  const series: RunValues[] = [];
  for (const { session, ranges, stretches } of runs) {
    const whole = gpuMedian(session.timeline, ranges);
    if (Number.isNaN(whole)) return undefined;
    series.push({ whole, stretches: stretches.map((range) => gpuMedian(session.timeline, range)) });
    yield;
  }
  return { label: 'p50', unit: 'ms', floor: traceMs(runs), runs: series };
}

function gpuMedian(timeline: Timeline, ranges: Range | Range[]): number {
  const sorted = new SortedFrames(timeline, ranges, (page, from, to) => page.sortedGpu(from, to));
  return sorted.count > 0 ? Number(sorted.percentile(50).toPrecision(7)) : NaN;
}

function* workOf({ session: { timeline }, stretches }: CutRun): Sliced<RunValues> {
  const [sumsMs, frames] = [stretches.map(() => 0), stretches.map(() => 0)];
  for (const [stretch, range] of stretches.entries()) {
    timeline.eachPage(timeline.spanOf(range), (page, from, to) => {
      for (const ms of page.work?.values.subarray(from, to) ?? []) {
        if (Number.isNaN(ms)) continue;
        sumsMs[stretch] += ms;
        frames[stretch]++;
      }
    });
    yield;
  }
  return perUnit(sumsMs, frames);
}
