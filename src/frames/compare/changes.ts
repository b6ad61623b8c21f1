import type { Sliced } from '../sliced';
import { changedPartsOf } from './changedParts';
import type { Change, Comparison, FigureChange, FigureKey } from './comparison';
import { differencesOf, judge, type Standard } from './judge';
import type { Measurements } from './measurements';
import type { Quantity } from './measures/measure';
import { passagesOf } from './passages';
import type { Sides } from './side';
import { sum } from './statistics';

export type Changes = Pick<
  Comparison,
  | 'figures'
  | 'gpu'
  | 'account'
  | 'zones'
  | 'causes'
  | 'functions'
  | 'allocations'
  | 'changedParts'
  | 'tolerancePercent'
>;

export const maxComparedFunctions = 10;

/** A run with fewer frames shows too little of its own noise, so only a change of `shortRunPercent` counts. */
export const minFrames = 100;
const shortRunPercent = 30;

/** An average that has moved this much beyond the tolerance is not waved through as noise. */
const largePercent = 5;

/** Of hundreds of functions some differ by chance, so a change must also be this share of all their costs. */
const minFunctionShare = 0.02;

/** Puts the runs on their sides, and judges every measure. */
export function* changesOf(
  measurements: Measurements,
  sides: Sides<number[]>,
  tolerancePercent: number,
): Sliced<Changes> {
  const summaries = measurements.runs.map(({ summary }) => summary);
  const isShort = summaries.some(({ figures }) => figures.frames < minFrames);
  const isBroken = summaries.some(({ doubt }) => doubt?.timing === 'broken');
  const standard: Standard = {
    sides,
    tolerancePercent: Math.max(tolerancePercent, isShort ? shortRunPercent : 0),
    passages: measurements.by === 'none' ? undefined : passagesIn(measurements, sides),
  };
  const judged = (measure: Quantity): Change => {
    const change = judge(measure, standard);
    return isBroken || (isShort && !hasChanged(change)) ? unjudged(change) : change;
  };
  function* judgedAll(measures: Quantity[]): Sliced<Change[]> {
    const changes: Change[] = [];
    for (const measure of measures) {
      changes.push(judged(measure));
      yield;
    }
    return changes.sort((a, b) => sizeOf(b) - sizeOf(a));
  }

  let figures = measurements.figures.map((figure): FigureChange => ({ key: figure.key, ...judged(figure) }));
  let causes = yield* judgedAll(measurements.causes);
  if (isLarge(figures[0], tolerancePercent) && !hasChanged(figures[0])) figures[0].verdict = 'too few frames';
  if (hitchesMislead(figures)) {
    figures = figures.map((figure) => (figure.key === 'hitches' ? unjudged(figure) : figure));
    causes = causes.map(unjudged);
  }
  const leading = measurements.figures.find(({ key }) => key === paceFigureOf(figures)?.key);
  return {
    figures,
    ...(measurements.gpu && { gpu: judged(measurements.gpu) }),
    account: measurements.account.map((measure) => ({ part: measure.part, ...judged(measure) })),
    zones: yield* judgedAll(measurements.zones),
    causes,
    functions: notableOf(yield* judgedAll(measurements.functions)),
    allocations: [
      ...measurements.allocations.slice(0, 1).map(judged),
      ...notableOf(yield* judgedAll(measurements.allocations.slice(1))),
    ],
    changedParts: leading ? changedPartsOf(leading, standard, measurements.runs[sides.after[0]]) : [],
    tolerancePercent,
  };
}

export function hasChanged({ verdict }: Change): boolean {
  return verdict === 'better' || verdict === 'worse';
}

/** The figure that says how much longer or shorter frames have become: the average, or under a cap the work. */
function paceFigureOf(figures: FigureChange[]): FigureChange | undefined {
  return figures.find(
    (figure) => (figure.key === 'averageFps' || figure.key === 'workMs') && hasChanged(figure),
  );
}

/** The passages that frame times show, or else those that the work shows. */
function passagesIn({ figures }: Measurements, sides: Sides<number[]>): number[] {
  const found = figures
    .filter(({ key }) => key === 'averageFps' || key === 'workMs')
    .map((figure) => passagesOf(differencesOf(figure, sides)));
  return found.find((passages) => passages.at(-1) !== 0) ?? found[0];
}

function isLarge({ before, after }: Change, tolerancePercent: number): boolean {
  return Math.max(before, after) > Math.min(before, after) * (1 + (tolerancePercent + largePercent) / 100);
}

/**
 * A hitch is a frame that stands out from those around it, so a game that becomes slow throughout loses hitches and
 * gains nothing. Where hitches move against the average, the slowest frames must bear them out.
 */
function hitchesMislead(figures: FigureChange[]): boolean {
  const verdictOf = (wanted: FigureKey) => figures.find(({ key }) => key === wanted)?.verdict;
  const verdicts = [verdictOf('averageFps'), verdictOf('hitches')];
  const areOpposed = verdicts.includes('better') && verdicts.includes('worse');
  return areOpposed && verdictOf('low1PercentFps') !== verdictOf('hitches');
}

function unjudged<Row extends Change>(change: Row): Row {
  return { ...change, interval: null, verdict: 'too few frames' };
}

function sizeOf({ before, after }: Change): number {
  return Math.abs(after - before);
}

/** The largest changes that are not noise, with the functions that got slower first. */
function notableOf(functions: Change[]): Change[] {
  const total = sum(functions.map(({ before, after }) => Math.max(before, after)));
  return functions
    .filter((change) => change.verdict !== 'within noise' && sizeOf(change) >= minFunctionShare * total)
    .slice(0, maxComparedFunctions)
    .sort((a, b) => b.after - b.before - (a.after - a.before));
}
