import { binEdges } from '../analysis/distribution';
import { settledRange } from '../analysis/settledRange';
import { runAtOnce, runInSlices, type Sliced } from '../sliced';
import type { Change, Comparison, FigureChange, FigureKey, ZoneChange } from './comparison';
import { conclusionOf, verdictOfAverage } from './conclusion';
import { driftFactor } from './drift';
import { functionChanges } from './functions';
import { confidencePercent, judge } from './judge';
import { MeasuredRun, type Side } from './measuredRun';
import { seededRandom } from './random';

export interface CompareOptions {
  /** A smaller change is within noise however sure it is. */
  tolerancePercent?: number;
  seed?: number;
  /** Awaited every few milliseconds, so that the caller can give the event loop a turn, or throw to cancel. */
  breathe?: () => Promise<unknown>;
}

export const defaultTolerancePercent = 3;

/** Closer together towards the slow end, where two runs differ in ways that a player feels. */
const percents = [
  0, 1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 85, 90, 93, 95, 97, 98, 99, 99.5, 99.8, 99.9, 99.95, 99.99, 100,
];

const figureNames: Pick<FigureChange, 'key' | 'label' | 'unit'>[] = [
  { key: 'averageFps', label: 'Average', unit: 'FPS' },
  { key: 'low1PercentFps', label: '1% low', unit: 'FPS' },
  { key: 'low01PercentFps', label: '0.1% low', unit: 'FPS' },
  { key: 'p50Ms', label: 'p50', unit: 'ms' },
  { key: 'p95Ms', label: 'p95', unit: 'ms' },
  { key: 'p99Ms', label: 'p99', unit: 'ms' },
  { key: 'maxMs', label: 'Worst frame', unit: 'ms' },
  { key: 'hitches', label: 'Hitches', unit: 'per minute' },
];

const caveat =
  'One run a side shows only the noise within a run. Heat, other programs and a different path through ' +
  'the game also change a whole run, so repeat both before you trust a small change.';

/** Says what changed between two runs, and whether by more than chance. Either session may be live. */
export async function compare(before: Side, after: Side, options: CompareOptions = {}): Promise<Comparison> {
  const settled = ({ session, range }: Side): Side => ({
    session,
    range: settledRange(session.timeline, range),
  });
  const work = comparisonOf(settled(before), settled(after), options);
  return options.breathe ? runInSlices(work, options.breathe) : runAtOnce(work);
}

function* comparisonOf(
  beforeSide: Side,
  afterSide: Side,
  { tolerancePercent = defaultTolerancePercent, seed = 1 }: CompareOptions,
): Sliced<Comparison> {
  const random = seededRandom(seed);
  const before = yield* MeasuredRun.of(beforeSide, random);
  const after = yield* MeasuredRun.of(afterSide, random);
  const blocks = [...before.blocks, ...after.blocks];
  const standard = { tolerancePercent, driftFactor: driftFactor(before.blocks, after.blocks) };

  const isKnown = ({ key }: { key: FigureKey }) =>
    [before, after].every(({ run }) => run.figures[key] !== null);
  const figures = yield* each(figureNames.filter(isKnown), (name) => ({
    key: name.key,
    ...judge(name, before.figure(name.key), after.figure(name.key), standard),
  }));
  figures[0].verdict = verdictOfAverage(figures[0], tolerancePercent);
  const [gpuBefore, gpuAfter] = [before.gpu(), after.gpu()];
  const gpu = gpuBefore && gpuAfter && judge({ label: 'p50', unit: 'ms' }, gpuBefore, gpuAfter, standard);
  const zones = yield* each(
    new Map(blocks.flatMap((block) => [...block.zones])),
    ([key, { name, thread }]): ZoneChange => ({
      ...judge({ label: name, unit: 'ms' }, before.zone(key), after.zone(key), standard),
      ...(thread !== undefined && { thread }),
    }),
  );
  const found = new Map(blocks.flatMap((block) => [...block.causes]));
  const anyKnown = [...found.values()].some(({ isKnown }) => isKnown);
  const causes = yield* each(anyKnown ? found : [], ([key, { label }]) =>
    judge({ label, unit: 'per minute' }, before.cause(key), after.cause(key), standard),
  );
  const beforeMs = yield* each(percents, (percent) => before.sorted.percentile(percent));
  const afterMs = yield* each(percents, (percent) => after.sorted.percentile(percent));
  const edgesMs = binEdges(Math.min(beforeMs[0], afterMs[0]), Math.max(...beforeMs, ...afterMs));

  return {
    ...conclusionOf(figures, before.run, after.run, tolerancePercent),
    before: before.run,
    after: after.run,
    figures,
    ...(gpu && { gpu }),
    zones: zones.sort(byLargestChange),
    causes: causes.sort(byLargestChange),
    functions: yield* functionChanges(beforeSide, afterSide, standard),
    percentiles: { percents: [...percents], beforeMs, afterMs },
    distribution: {
      edgesMs,
      before: yield* binCounts(before, edgesMs),
      after: yield* binCounts(after, edgesMs),
    },
    confidencePercent,
    tolerancePercent,
    caveat: [caveat, ...unevenGround(before, after)].join(' '),
  };
}

function* each<Item, Result>(items: Iterable<Item>, map: (item: Item) => Result): Sliced<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    results.push(map(item));
    yield;
  }
  return results;
}

function* binCounts({ sorted }: MeasuredRun, edgesMs: number[]): Sliced<number[]> {
  const below = [
    0,
    ...(yield* each(edgesMs.slice(1, -1), (ms) => sorted.countsBelow([ms])[0])),
    sorted.count,
  ];
  return below.slice(1).map((count, bin) => count - below[bin]);
}

function byLargestChange(a: Change, b: Change): number {
  return Math.abs(b.after - b.before) - Math.abs(a.after - a.before);
}

function unevenGround(before: MeasuredRun, after: MeasuredRun): string[] {
  return before.run.budgetMs === after.run.budgetMs
    ? []
    : ['The runs have different budgets, which changes what is a hitch.'];
}
