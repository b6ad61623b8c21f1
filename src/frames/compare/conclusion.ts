/** The verdict of a comparison, and the sentences that say it. */
import { describeFreeze } from '../analysis/freezes';
import { formatClock, formatMs, formatPercent } from '../format';
import { type Changes, hasChanged, minFrames } from './changes';
import type {
  Change,
  ChangedPart,
  ChangeVerdict,
  ComparedRun,
  Comparison,
  FigureChange,
  FigureKey,
} from './comparison';
import { isLoss } from './judge';
import type { Measurements } from './measurements';
import { mapSides, type Sides } from './side';
import { formatAmount, nameOf } from './wording';

type Conclusion = Pick<Comparison, 'verdict' | 'summary' | 'culprit'>;
type Direction = 'better' | 'worse';

const titles = { better: 'Better', worse: 'Worse' };

/** The summary opens with the first of these that has changed. */
const headlineOrder: FigureKey[] = [
  ...(['averageFps', 'workMs', 'hitches', 'p50Ms', 'p95Ms'] as const),
  ...(['p99Ms', 'low1PercentFps', 'low01PercentFps'] as const),
];

/** A function or a zone is named only if it makes up this share of the change in a frame. */
const minCulpritShare = 0.2;

/** Noise that reaches this much beyond the tolerance is worth a sentence. */
const wideNoisePercent = 10;

/** An average that has moved by less than this stands still, as under a frame cap. */
const stillPercent = 1;

const maxNamedParts = 3;

export const tooFewFrames = `Too few frames to tell: each run needs at least ${minFrames}.`;

/** Whether a figure got worse in runs that cannot tell whether by chance. */
export function mayBeWorse(figures: Change[]): boolean {
  return figures.some(
    ({ verdict, interval, unit, before, after }) =>
      verdict === 'too few frames' && interval && isLoss(unit, after - before),
  );
}

export function conclusionOf(
  changes: Changes,
  runs: Sides<ComparedRun[]>,
  pairing: Measurements,
): Conclusion {
  const { figures, tolerancePercent } = changes;
  const freezes = mapSides(runs, (side) => side.find(({ freeze }) => freeze)?.freeze);
  const said = (direction: Direction) => {
    const [frozen, other, run] =
      direction === 'worse'
        ? [freezes.after, freezes.before, 'later run']
        : [freezes.before, freezes.after, 'earlier run'];
    const { sentences, culprit } = describeChange(changes, direction);
    return { culprit, sentences: frozen && !other ? [describeFreeze(frozen, run), ...sentences] : sentences };
  };
  const [worse, better] = [said('worse'), said('better')];
  const conclusion = (verdict: ChangeVerdict, { culprit, sentences }: typeof worse, more: string[] = []) => {
    return {
      verdict,
      summary: [...sentences, ...more].join(' '),
      ...(culprit && { culprit: { ...culprit, mention: nameOf(culprit) } }),
    };
  };
  if (worse.sentences.length > 0) {
    const gains = figures.filter(({ verdict }) => verdict === 'better');
    return conclusion('worse', worse, gains.length > 0 ? [`Better: ${labelsOf(gains)}.`] : []);
  }
  if (better.sentences.length > 0 && !mayBeWorse(figures)) return conclusion('better', better);
  const doubt = whyUnsure(figures[0], [...runs.before, ...runs.after], pairing);
  if (doubt) {
    // A function may surely have got slower even where the whole frame is too noisy to show it.
    const suspect = mayBeWorse(figures)
      ? culpritOf(changes, { ...figures[0], verdict: 'worse' }, true)
      : undefined;
    return conclusion(
      'too few frames',
      { culprit: suspect, sentences: [doubt] },
      suspect && [describeCulprit(suspect, changes)],
    );
  }
  const summary = [
    `No figure changed by more than the noise and ${tolerancePercent}%.`,
    ...hiddenBy(figures[0], tolerancePercent),
    ...asidesOf(changes),
  ];
  return { verdict: 'within noise', summary: summary.join(' ') };
}

/** Where the runs are so noisy that finding no change means little, says how little. */
function hiddenBy({ before, interval }: Change, tolerancePercent: number): string[] {
  const lossPercent = interval ? (-100 * interval[0]) / before : 0;
  return lossPercent > tolerancePercent + wideNoisePercent
    ? [`The noise could hide a loss of up to ${formatPercent(lossPercent)}% of the average FPS.`]
    : [];
}

/** Changes that decide no verdict, and that a developer may have been working for. */
function asidesOf({ gpu, account, allocations }: Changes): string[] {
  const garbage = account.find(({ part }) => part === 'garbage');
  const asides = { 'GPU time': gpu, 'Garbage collection': garbage, Allocations: allocations.at(0) };
  return Object.entries(asides).flatMap(([name, change]) =>
    change && hasChanged(change) ? [`${name} ${wentFrom(change)}.`] : [],
  );
}

/** No sentences if no figure has moved in that direction. */
function describeChange(changes: Changes, direction: Direction): { sentences: string[]; culprit?: Change } {
  const moved = changes.figures.filter(({ verdict }) => verdict === direction);
  const headline = headlineOrder.flatMap((wanted) => moved.filter(({ key }) => key === wanted)).at(0);
  if (!headline) return { sentences: [] };
  const isOfEveryFrame = headline.key === 'averageFps' || headline.key === 'workMs';
  const culprit = culpritOf(changes, headline, isOfEveryFrame);
  const others = moved.filter((figure) => figure !== headline);
  const sentences = [
    `${titles[direction]}: ${describeFigure(headline, changes.figures[0])}.`,
    culprit && describeCulprit(culprit, changes),
    isOfEveryFrame && changes.changedParts.length > 0 && describeParts(changes.changedParts),
    // Where every frame has changed, it is no news that each percentile has.
    headline.key !== 'averageFps' && others.length > 0 && `Also ${direction}: ${labelsOf(others)}.`,
  ];
  return { sentences: sentences.filter((sentence) => typeof sentence === 'string'), culprit };
}

function describeFigure({ key, label, unit, before, after }: FigureChange, average: Change): string {
  if (key === 'averageFps') return `${formatMs(1000 / before)} → ${formatMs(1000 / after)} ms a frame`;
  const step = `${formatAmount(before, unit)} → ${formatAmount(after, unit)}`;
  if (key === 'hitches') return `${step} hitches a minute`;
  if (key !== 'workMs') return `${label} ${step} ${unit}`;
  return `${step} ms of work a frame${Math.abs(average.changePercent ?? 0) < stillPercent ? ', which the frame rate does not show' : ''}`;
}

/**
 * What moved most with the headline. For hitches that is their cause. Otherwise it is a function of the game's thread
 * or a part of the account that is no code, or failing those a zone, the GPU, or the work of another thread.
 */
function culpritOf(changes: Changes, headline: FigureChange, isOfEveryFrame: boolean): Change | undefined {
  const { functions, account, zones, causes, gpu } = changes;
  const { key, before, after, verdict } = headline;
  const stepMs = Math.abs(key === 'averageFps' ? 1000 / after - 1000 / before : after - before);
  const size = (change: Change) => Math.abs(change.after - change.before);
  const greatest = (rows: Change[], least: number) =>
    rows
      .filter((row) => row.verdict === verdict && size(row) >= least)
      .sort((a, b) => size(b) - size(a))
      .at(0);
  const leastMs = isOfEveryFrame ? minCulpritShare * stepMs : 0;
  const own = (rows: Change[]) => rows.filter(({ thread }) => thread === undefined);
  const known = causes.filter(({ label }) => label !== 'Cause unknown');
  const notCode = account.filter(({ part }) => !['code', 'wait', 'idle', 'unknown'].includes(part));
  const byFrame = [[...own(functions), ...notCode], own(zones), gpu ? [gpu] : [], functions, zones];
  return [
    isOfEveryFrame ? undefined : greatest(known, 0),
    ...byFrame.map((rows) => greatest(rows, leastMs)),
  ].find((change) => change !== undefined);
}

/** The time without a core is seldom the build's fault, so its sentence says what else to suspect. */
function describeCulprit(culprit: Change, { gpu, account }: Changes): string {
  if (culprit === account.find(({ part }) => part === 'system'))
    return `Waiting for a core ${wentFrom(culprit)}: other programs, or the game's other threads, held the cores.`;
  return `${culprit === gpu ? 'GPU time' : nameOf(culprit)} ${wentFrom(culprit)}.`;
}

function wentFrom({ unit, before, after }: Change): string {
  const units = { 'per minute': 'hitches a minute', bytes: 'a frame', ms: 'ms', FPS: 'FPS' }[unit];
  return `went from ${formatAmount(before, unit)} to ${formatAmount(after, unit)} ${units}`;
}

function describeParts(parts: ChangedPart[]): string {
  const decimals = parts.some(({ fromMs, toMs }) => toMs - fromMs < 3000) ? 1 : 0;
  const named = parts.slice(0, maxNamedParts).map(({ fromMs, toMs, mark }) => {
    const [from, to] = [fromMs, toMs].map((ms) => formatClock(ms, decimals));
    return `from ${from} to ${to}${mark === undefined ? '' : ` (after the mark "${mark}")`}`;
  });
  return `The change lies ${named.join(', and ')}${parts.length > maxNamedParts ? ', and later' : ''}.`;
}

function labelsOf(figures: Change[]): string {
  return figures.map(({ label }) => label.toLowerCase()).join(', ');
}

/** Each reason comes with the one thing that would help. */
function whyUnsure(average: FigureChange, runs: ComparedRun[], { by, isSteady }: Measurements) {
  const broken = runs.find(({ doubt }) => doubt?.timing === 'broken')?.doubt;
  if (broken) return `The runs cannot be compared. ${broken.message}`;
  if (!average.interval) return tooFewFrames;
  if (average.verdict !== 'too few frames') return undefined;
  const opening = `Cannot tell: ${describeFigure(average, average)}, but`;
  if (runs.length > 2)
    return `${opening} runs of one build differ as much. Add runs of one script, or record on a quieter machine.`;
  return by === 'none' && !isSteady
    ? `${opening} the runs do not show the same things, and each varies as much by itself. Play the same script in each, or mark its scenes.`
    : `${opening} the change is too uneven to rule out chance. Record several runs a side, for frame-stats compare.`;
}
