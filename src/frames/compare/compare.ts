import { settledRange } from '../analysis/settledRange';
import { runAtOnce, runInSlices, type Sliced } from '../sliced';
import { changesOf } from './changes';
import type { Comparison } from './comparison';
import { conclusionOf } from './conclusion';
import { withoutDisturbed } from './disturbed';
import { confidencePercent } from './judge';
import { measure, type Measurements, percents } from './measurements';
import { caveatOf, describeDisturbed, describePairing, notesOf } from './remarks';
import { mapSides, type RunFrames, type Sides } from './side';
import { mean, sum } from './statistics';

export interface CompareOptions {
  /** A smaller change is within noise however sure it is. */
  tolerancePercent?: number;
  /** Awaited every few milliseconds, so that the caller can give the event loop a turn, or throw to cancel. */
  breathe?: () => Promise<unknown>;
}

export const defaultTolerancePercent = 3;

type Runs = RunFrames | readonly RunFrames[];

/** Says what changed between two runs, or two sets of runs, and whether by more than chance. */
export async function compare(before: Runs, after: Runs, options: CompareOptions = {}): Promise<Comparison> {
  return (await compareBothWays(before, after, options))[0];
}

/** The comparison, and the same with its sides swapped. */
export async function compareBothWays(
  before: Runs,
  after: Runs,
  { tolerancePercent = defaultTolerancePercent, breathe }: CompareOptions = {},
): Promise<[Comparison, Comparison]> {
  const runs = [before, after].flat().map(({ session, range }) => {
    return { session, range: settledRange(session.timeline, range) };
  });
  const numbers = [...runs.keys()];
  const [first, second] = [numbers.slice(0, [before].flat().length), numbers.slice([before].flat().length)];
  function* both(): Sliced<[Comparison, Comparison]> {
    const measurements = yield* measure(runs);
    const oneWay = (sides: Sides<number[]>) => comparisonOf(measurements, sides, tolerancePercent);
    return [yield* oneWay({ before: first, after: second }), yield* oneWay({ before: second, after: first })];
  }
  return breathe ? runInSlices(both(), breathe) : runAtOnce(both());
}

function* comparisonOf(
  measurements: Measurements,
  given: Sides<number[]>,
  tolerancePercent: number,
): Sliced<Comparison> {
  const sides = mapSides(given, (side) => withoutDisturbed(side, measurements.figures[0]));
  const changes = yield* changesOf(measurements, sides, tolerancePercent);
  const [all, measured] = [given, sides].map((numbers) =>
    mapSides(numbers, (side) => side.map((run) => measurements.runs[run])),
  );
  const runs = mapSides(all, (side) => side.map(({ summary }) => summary));
  const curves = mapSides(measured, (side) =>
    percents.map((_, at) => mean(side.map(({ percentilesMs }) => percentilesMs[at]))),
  );
  const counts = mapSides(measured, (side) =>
    side[0].binCounts.map((_, bin) => sum(side.map(({ binCounts }) => binCounts[bin]))),
  );
  return {
    ...conclusionOf(changes, runs, measurements),
    pairing: { by: measurements.by, text: describePairing(measurements, runs) },
    ...mapSides(runs, ([first]) => first),
    runs,
    ...changes,
    notes: [...describeDisturbed(given, sides), ...notesOf(all, changes)],
    percentiles: { percents: [...percents], beforeMs: curves.before, afterMs: curves.after },
    distribution: { edgesMs: measurements.edgesMs, ...counts },
    confidencePercent,
    caveat: caveatOf(runs),
  };
}
