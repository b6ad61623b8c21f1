import { accountAt } from '../account/account';
import { breakdownOf } from '../account/breakdown';
import { type Culprit, culpritOf, excessOf, grownParts } from '../account/culprit';
import { heapCounter } from '../account/heap';
import { spreadOver } from '../account/spread';
import { runSpans } from '../analysis/runs';
import { formatClock, formatNumber } from '../format';
import type { History } from '../history/history';
import type { Range } from '../range';
import { median } from '../search';
import { browserWorkOf } from './browser';
import { climbs, endsOf } from './climb';
import type { Statement } from './finding';
import type { Inquiry } from './problems';
import { counterOver, runSoFar, type Stretch, stretchesOf, stretchCount } from './stretches';
import { nameOf, opening, placeOf, roughMs, sentences } from './words';

/** A climb over less time than this may be a game getting under way. */
const minClimbMs = 4000;

/** Frames must grow by this factor, and by this share of the budget. */
const minFactor = 1.3;
const minBudgetShare = 0.1;

/** The median of this many frames stands for a stretch. */
const framesPerStretch = 24;

/** The frames' time, stretch by stretch, where that climbs. */
interface Climb {
  stretches: Stretch[];
  valuesMs: number[];
}

const partNames = {
  code: "the game's code",
  garbage: 'garbage collection',
  graphics: 'the time in graphics calls',
  gpu: 'the wait for the GPU',
  wait: "the frame's wait",
};

/** Undefined unless the frames of the inquiry's last run get steadily slower. `culprit` is what grows with them. */
export function growthFinding(inquiry: Inquiry): (Statement & { culprit: Culprit }) | undefined {
  const { history, budgetMs } = inquiry;
  const climb =
    climbOf(inquiry, inquiry.range) ?? (inquiry.looksBack ? climbOf(inquiry, runSoFar(inquiry)) : undefined);
  if (!climb) return undefined;
  const { stretches, valuesMs } = climb;
  const framesOf = (some: Stretch[]) => some.flatMap(({ span }) => spreadOver(span, framesPerStretch));
  const [early, late] = [stretches.slice(0, 3), stretches.slice(-3)].map((some) =>
    breakdownOf(history, framesOf(some)),
  );
  const excess = excessOf(late.account, early.account);
  const [part = 'unknown'] = grownParts({ ...excess, system: 0 });
  const culprit = culpritOf(part, excess[part], late, early);

  const [firstMs, lastMs] = endsOf(valuesMs);
  const [beganMs, endedMs] = endsOf(stretches.map(middleOf));
  const rate = (lastMs - firstMs) / (endedMs - beganMs);
  const what = growerOf(culprit);
  const usualMs =
    culprit.suspect?.usualMs ?? (culprit.zone ? (early.zones.get(culprit.zone) ?? 0) : early.account[part]);
  const [fromMs, toMs] = what ? [usualMs, usualMs + culprit.ms] : [firstMs, lastMs];
  const text = sentences(
    `${opening(what ?? 'the frame time')} keeps growing, from ${roughMs(fromMs)} to ${roughMs(toMs)} ms a frame.`,
    `Frames get ${rateOf(rate)}, and ${crossingOf(history, climb, rate, budgetMs)}.`,
    counterOf(history, stretches),
  );
  return { kind: 'growth', text: text.replace(/^garbage/, 'Garbage'), culprit, ...placeOf(culprit) };
}

/** A climb may fill the range, begin half-way, or be so steep that a few frames fill the end. */
function climbOf({ history, budgetMs }: Inquiry, range: Range): Climb | undefined {
  const { timeline } = history;
  const [from, to] = runSpans(history, range).at(-1)?.span ?? [0, 0];
  if (to - from < stretchCount) return undefined;
  const whole = stretchesOf(timeline, [from, to]);
  const secondHalf = stretchesOf(timeline, [whole[stretchCount / 2].span[0], to]);
  const lastFrames = stretchesOf(timeline, [to - stretchCount, to], 'frames');
  const valueOf = (stretch: Stretch) => usedMsIn(history, stretch);
  const exceeds = (lastMs: number, firstMs: number) =>
    lastMs >= minFactor * firstMs && lastMs - firstMs >= minBudgetShare * budgetMs;
  for (const stretches of [whole, secondHalf, lastFrames]) {
    const { fromMs, toMs } = rangeOf(stretches);
    // Most games do not grow, and their first and last stretch are enough to show it.
    if (toMs - fromMs < minClimbMs || !exceeds(valueOf(stretches[stretchCount - 1]), valueOf(stretches[0])))
      continue;
    const valuesMs = stretches.map(valueOf);
    const [firstMs, lastMs] = endsOf(valuesMs);
    const hasMark = (at: number) => history.marks.in(rangeOf(stretches.slice(at - 1, at + 1))).length > 0;
    if (!exceeds(lastMs, firstMs) || !climbs(valuesMs, hasMark)) continue;
    // A cycle rises too, but only to where it has been before. One high stretch may be a level's loading.
    const before = whole.filter((stretch) => stretch.toMs <= fromMs).map(valueOf);
    if (exceeds(lastMs, before.sort((a, b) => b - a).at(1) ?? 0)) return { stretches, valuesMs };
  }
  return undefined;
}

/** Idleness is left out, so that a climb shows while a cap still hides it. So is the system, which is not the game. */
function usedMsIn(history: History, { span }: Stretch): number {
  const usedMs = (index: number) => {
    const { idle, system } = accountAt(history, index);
    return history.timeline.durationAt(index) - idle - system;
  };
  return median(spreadOver(span, framesPerStretch).map(usedMs));
}

function growerOf(culprit: Culprit): string | undefined {
  const { part } = culprit;
  if (part === 'browser')
    return `the browser's time for ${browserWorkOf(culprit).replace(/: (.*)/, ' ($1)')}`;
  const name = part === 'code' && nameOf(culprit);
  return name || (part in partNames ? partNames[part as keyof typeof partNames] : undefined);
}

function rateOf(msPerMs: number): string {
  const [amount, unit] = msPerMs >= 1e-4 ? [1000 * msPerMs, 'second'] : [60_000 * msPerMs, 'minute'];
  return `${formatNumber(Number(amount.toPrecision(2)))} ms slower each ${unit}`;
}

function crossingOf(
  history: History,
  { stretches, valuesMs }: Climb,
  rate: number,
  budgetMs: number,
): string {
  const clock = (ms: number) => formatClock(ms - (history.runAt(stretches[0].fromMs)?.range.fromMs ?? 0));
  const [firstMs, lastMs] = endsOf(valuesMs);
  if (firstMs > budgetMs && valuesMs[0] > budgetMs) return 'were over budget from the start';
  if (lastMs > budgetMs) {
    const lastWithin = stretches[valuesMs.findLastIndex((ms) => ms <= budgetMs)];
    return `passed the budget at ${clock(lastWithin.toMs)}`;
  }
  return `will pass the budget at about ${clock(endsOf(stretches.map(middleOf))[1] + (budgetMs - lastMs) / rate)}`;
}

/** A counter that climbs with the frames may count what leaks. The heap says least, and so comes last. */
function counterOf(history: History, stretches: Stretch[]): string | undefined {
  const { timeline } = history;
  const names = [...timeline.pageOf(stretches[stretches.length - 1].span[0]).counters.keys()];
  for (const name of names.sort((a, b) => Number(a === heapCounter) - Number(b === heapCounter))) {
    const values = counterOver(timeline, name, stretches);
    const [first, last] = endsOf(values);
    if (last >= minFactor * first && climbs(values))
      return `The counter "${name}" climbs with them, from ${formatNumber(first)} to ${formatNumber(last)}.`;
  }
  return undefined;
}

function middleOf({ fromMs, toMs }: Range): number {
  return (fromMs + toMs) / 2;
}

function rangeOf(stretches: Range[]): Range {
  return { fromMs: stretches[0].fromMs, toMs: stretches[stretches.length - 1].toMs };
}
