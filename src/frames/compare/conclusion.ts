import { describeFreeze } from '../analysis/freezes';
import type { Change, ComparedRun, Comparison, Verdict } from './comparison';
import { isLoss } from './judge';
import { minFrames } from './measuredRun';

/** An average that has moved this much beyond the tolerance is not waved through as noise. */
const largePercent = 7;

/** If noise can hide a large change, the runs are too short to tell. */
export function verdictOfAverage({ verdict, changePercent }: Change, tolerancePercent: number): Verdict {
  const isLarge = Math.abs(changePercent ?? 0) > tolerancePercent + largePercent;
  return verdict === 'within noise' && isLarge ? 'too few frames' : verdict;
}

/** Those that moved, and had frames enough to be judged, and still may be noise. */
function unsureOf(figures: Change[]): Change[] {
  return figures.filter(({ verdict, interval }) => verdict === 'too few frames' && interval);
}

/** Whether a figure got worse in runs that are too short to tell why. */
export function mayBeWorse(figures: Change[]): boolean {
  return unsureOf(figures).some(({ unit, before, after }) => isLoss(unit, after - before));
}

/** The overall verdict, and the sentence that says it. `figures` start with the average. */
export function conclusionOf(
  figures: Change[],
  before: ComparedRun,
  after: ComparedRun,
  tolerancePercent: number,
): Pick<Comparison, 'verdict' | 'summary'> {
  const named = (title: string, wanted: Verdict): string[] => {
    const labels = figures
      .filter(({ verdict }) => verdict === wanted)
      .map(({ label }) => label.toLowerCase());
    return labels.length > 0 ? [`${title}: ${labels.join(', ')}.`] : [];
  };
  const [worse, better] = [named('Worse', 'worse'), named('Better', 'better')];
  if (after.freeze && !before.freeze) worse.unshift(describeFreeze(after.freeze, 'later run'));
  if (before.freeze && !after.freeze) better.unshift(describeFreeze(before.freeze, 'earlier run'));
  const summary = [...worse, ...better].join(' ');
  if (worse.length > 0) return { verdict: 'worse', summary };

  if (better.length > 0 && !mayBeWorse(figures)) return { verdict: 'better', summary };
  const doubt = whyUnsure(figures, [before, after]);
  if (doubt) return { verdict: 'too few frames', summary: doubt };
  return {
    verdict: 'within noise',
    summary: `No figure changed by more than the noise and ${tolerancePercent}%.`,
  };
}

function whyUnsure(figures: Change[], runs: ComparedRun[]): string | undefined {
  const broken = runs.find(({ doubt }) => doubt?.timing === 'broken')?.doubt;
  if (broken) return `The runs cannot be compared. ${broken.message}`;
  if (!figures[0].interval) return `Too few frames to tell: each run needs at least ${minFrames}.`;
  const labels = unsureOf(figures).map(({ label }) => label.toLowerCase());
  if (labels.length === 0) return undefined;
  return `The runs are too short to tell: ${labels.join(', ')} changed, but the runs drift as much by themselves. Record for longer.`;
}
