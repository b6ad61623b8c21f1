import { binEdges } from '../analysis/distribution';
import { SortedFrames } from '../analysis/sortedFrames';
import type { Span } from '../history/timeline';
import { assess } from '../session/assess';
import type { Sliced } from '../sliced';
import type { ComparedRun } from './comparison';
import { accountMeasures, type PartMeasure } from './measures/account';
import { causeMeasures } from './measures/causes';
import { type FigureMeasure, figureMeasures, gpuMeasure, polledAverage } from './measures/figures';
import { allocationMeasures, functionMeasures } from './measures/functions';
import type { CutRun, Quantity } from './measures/measure';
import { zoneMeasures } from './measures/zones';
import { type PairedRuns, pairRuns } from './pairing/pair';
import { helloOf, rangeOfSpan, type RunFrames } from './side';
import { sum } from './statistics';

/** Closer together towards the slow end, where two runs differ in ways that a player feels. */
export const percents = [
  0, 1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 85, 90, 93, 95, 97, 98, 99, 99.5, 99.8, 99.9, 99.95, 99.99, 100,
];

export interface MeasuredRun extends CutRun {
  summary: ComparedRun;
  hasSamples: boolean;
  hasAllocations: boolean;
  /** The frame time at each of `percents`, and the frames in each bin of the distribution. */
  percentilesMs: number[];
  binCounts: number[];
}

/** All that is known of some runs before they are put on sides, so that the sides can be swapped. */
export interface Measurements extends Pick<PairedRuns, 'by' | 'isSteady'> {
  runs: MeasuredRun[];
  edgesMs: number[];
  figures: FigureMeasure[];
  gpu?: Quantity;
  account: PartMeasure[];
  zones: Quantity[];
  causes: Quantity[];
  functions: Quantity[];
  allocations: Quantity[];
}

export function* measure(given: readonly RunFrames[]): Sliced<Measurements> {
  const { by, isSteady, stretches } = yield* pairRuns(given);
  const cut = given.map((run, i) => cutRun(run, stretches[i]));
  const sorted = cut.map(({ session, ranges }) => new SortedFrames(session.timeline, ranges));
  const edgesMs = binEdges(
    Math.min(...sorted.map((frames) => frames.percentile(0))),
    Math.max(...sorted.map((frames) => frames.percentile(100))),
  );
  const runs: MeasuredRun[] = [];
  for (const [i, run] of cut.entries()) {
    const below = [0, ...sorted[i].countsBelow(edgesMs.slice(1, -1)), sorted[i].count];
    yield;
    runs.push({
      ...run,
      summary: summaryOf(run),
      hasSamples: run.session.samples.has(run.range),
      hasAllocations: run.session.profiles.allocations.has(run.range),
      percentilesMs: percents.map((percent) => sorted[i].percentile(percent)),
      binCounts: below.slice(1).map((count, bin) => count - below[bin]),
    });
  }
  const isPolled = runs.map(({ summary }) => summary.doubt?.timing === 'sampled');
  const sampled = runs.filter((run) => run.hasSamples).length;
  const account = yield* accountMeasures(runs);
  return {
    ...{ by, isSteady, runs, edgesMs },
    figures: isPolled.includes(true)
      ? [polledAverage(runs, isPolled)]
      : yield* figureMeasures(runs, account?.busy),
    account: account?.parts ?? [],
    gpu: yield* gpuMeasure(runs),
    zones: yield* zoneMeasures(runs),
    // A run without samples cannot name a function, so every such cause of the others would seem new.
    causes: sampled === 0 || sampled === runs.length ? yield* causeMeasures(runs) : [],
    functions: sampled === runs.length ? yield* functionMeasures(runs) : [],
    allocations: runs.every((run) => run.hasAllocations) ? yield* allocationMeasures(runs) : [],
  };
}

function cutRun(run: RunFrames, spans: Span[]): CutRun {
  const { timeline } = run.session;
  const joined: Span[] = [];
  for (const [from, to] of spans) {
    const last = joined.at(-1);
    if (last?.[1] === from) last[1] = to;
    else joined.push([from, to]);
  }
  const sumMsOf = (span: Span) => {
    let sumMs = 0;
    timeline.eachPage(span, (page, from, to) => (sumMs += page.sumMs(from, to)));
    return sumMs;
  };
  return {
    ...run,
    stretches: spans.map((span) => rangeOfSpan(timeline, span)),
    ranges: joined.map((span) => rangeOfSpan(timeline, span)),
    frames: spans.map(([from, to]) => to - from),
    sumsMs: spans.map(sumMsOf),
  };
}

function summaryOf(run: CutRun): ComparedRun {
  const { figures, budgetMs, warnings, freeze, doubt } = assess(run.session, run.range);
  return {
    ...{ name: helloOf(run).name, figures, comparedFrames: sum(run.frames), budgetMs, warnings },
    ...(freeze && { freeze }),
    ...(doubt && { doubt }),
  };
}
