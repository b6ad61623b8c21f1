/** The one test that every figure, zone, function and cause is put to. */
import { whereOf } from '../functions';
import type { Change, ChangeVerdict } from './comparison';
import type { Quantity } from './measures/measure';
import { marginBetweenRuns, meanByStretch, pairedMargin, unpairedMargin } from './noise';
import { mapSides, type Sides } from './side';
import { mean } from './statistics';

/** Eight figures are judged at once, so each needs this for all of them to be right 19 times in 20. */
export const confidencePercent = 99.5;

/** A quantity that is known in fewer stretches than this is not judged. */
export const minStretches = 8;

/** One run a side cannot show how far whole runs shift, so the margin allows for this much, or for the tolerance. */
const unseenShiftPercent = 2.5;

/** The spread of this many runs is the whole noise. Unpaired stretches would only add the scenes to it. */
const enoughRuns = 6;

/** What all the measures of one comparison are judged by. */
export interface Standard {
  /** Which of a measure's runs are on each side. */
  sides: Sides<number[]>;
  tolerancePercent: number;
  /** The passage of each stretch, from `passagesOf`. Absent where the stretches are not twins. */
  passages?: number[];
}

/** A change counts if its interval leaves out zero and it is larger than the tolerance. */
export function judge(measure: Quantity, standard: Standard): Change {
  const { label, unit, thread, site, floor, leastMargin = 0 } = measure;
  const { before, after } = mapSides(standard.sides, (runs) =>
    mean(runs.map((run) => measure.runs[run].whole)),
  );
  const change = after - before;
  const ratio = logRatioOf(measure, standard);
  let interval: Change['interval'] = null;
  let verdict: ChangeVerdict = 'too few frames';
  if (ratio) {
    const changeAt = (logRatio: number) => (before + floor) * Math.expm1(logRatio);
    // A few stretches may move the whole by more or less than the typical one moved. The interval holds both.
    const beyond = change - changeAt(ratio.mean);
    const low = Math.min(changeAt(ratio.mean - ratio.margin) + Math.min(beyond, 0), change - leastMargin);
    const high = Math.max(changeAt(ratio.mean + ratio.margin) + Math.max(beyond, 0), change + leastMargin);
    // No quantity can fall below zero, and the floor must not lend a margin to one that is zero throughout.
    interval = before + after === 0 ? [0, 0] : [Math.max(low, 0 - before), high];
    const counts = (low > 0 || high < 0) && Math.abs(change) > (before * standard.tolerancePercent) / 100;
    verdict = !counts ? 'within noise' : isLoss(unit, change) ? 'worse' : 'better';
  }
  const changePercent = before === 0 ? null : (100 * change) / before;
  return {
    ...{ label, unit, before, after, changePercent, interval, verdict },
    ...(thread !== undefined && { thread }),
    ...(site?.url && { where: whereOf(site), site }),
  };
}

export function isLoss(unit: Change['unit'], change: number): boolean {
  return unit === 'FPS' ? change < 0 : change > 0;
}

/** For each pair of twins, the logarithm of after ÷ before. */
export function differencesOf(measure: Quantity, sides: Standard['sides']): number[] {
  const { before, after } = mapSides(logsOf(measure, sides), meanByStretch);
  return after.map((log, stretch) => log - before[stretch]);
}

/** The logarithm of after ÷ before in the typical stretch, and how far chance may have moved it. */
function logRatioOf(measure: Quantity, { sides, passages, tolerancePercent }: Standard) {
  const differences = differencesOf(measure, sides);
  const isKnown = (log: number, stretch: number) => Number.isFinite(passages ? differences[stretch] : log);
  const logs = mapSides(logsOf(measure, sides), (runs) => runs.map((run) => run.filter(isKnown)));
  if ([...logs.before, ...logs.after].some((run) => run.length < minStretches)) return undefined;
  const means = mapSides(logs, (runs) => runs.map(mean));
  const within = passages ? pairedMargin(differences, passages) : unpairedMargin(logs);
  const runs = sides.before.length + sides.after.length;
  const margin =
    runs === 2
      ? Math.hypot(within, Math.min(unseenShiftPercent, tolerancePercent) / 100)
      : marginBetweenRuns(means, runs < enoughRuns || passages ? within : undefined);
  return { mean: mean(means.after) - mean(means.before), margin };
}

function logsOf({ runs, floor }: Quantity, sides: Standard['sides']): Sides<number[][]> {
  return mapSides(sides, (side) =>
    side.map((run) => runs[run].stretches.map((value) => Math.log(value + floor))),
  );
}
