import { type Account, busyMs, type Part, parts, partTitles } from '../../account/parts';
import { frameTotalsOf } from '../../account/totals';
import type { Sliced } from '../../sliced';
import { sum } from '../statistics';
import { type CutRun, type Quantity, perUnit, type RunValues, traceMs } from './measure';

export interface PartMeasure extends Quantity {
  part: Part;
}

export interface AccountMeasures {
  /** The parts that take any time, in ms a frame. */
  parts: PartMeasure[];
  /** The time for which the game's thread ran, in each run. */
  busy: RunValues[];
}

/** If more of a run's time than this is unknown, its other parts are too small by an amount that is not known. */
const maxUnknownShare = 0.25;

/** Undefined unless the account explains most of every run. */
export function* accountMeasures(runs: readonly CutRun[]): Sliced<AccountMeasures | undefined> {
  const accounts: Account[][] = [];
  for (const { session, stretches, sumsMs } of runs) {
    const ofRun: Account[] = [];
    for (const range of stretches) {
      ofRun.push(frameTotalsOf(session, range).all);
      yield;
    }
    if (sum(ofRun.map(({ unknown }) => unknown)) >= maxUnknownShare * sum(sumsMs)) return undefined;
    accounts.push(ofRun);
  }
  const seriesOf = (msOf: (account: Account) => number) =>
    accounts.map((ofRun, run) => perUnit(ofRun.map(msOf), runs[run].frames));
  const floor = traceMs(runs);
  const all = parts.map((part): PartMeasure => {
    return { part, label: partTitles[part], unit: 'ms', floor, runs: seriesOf((account) => account[part]) };
  });
  return {
    parts: all.filter((measure) => measure.runs.some(({ whole }) => whole > 0)),
    busy: seriesOf(busyMs),
  };
}
