/** Makes a sum of stacks smaller. It gives up callers first, then lines, and functions last. No weight is lost. */
import { type Site, waitingName } from '../../../../protocol/messages';
import { fold, isLibrary } from '../../functions';
import type { StackPool } from './stackPool';
import { StackSum, type WeighedStack } from './stackSum';

/** Stands for the calls that a limit has left no room to tell apart, so that their time is not put on another. */
const otherCalls: Site = { name: '(other calls)', url: '', line: 0, column: 0, mapped: true };

export type SampleLoss = 'callers' | 'lines' | 'functions';

interface Step {
  loss: SampleLoss;
  /** The share of the room that goes to the heaviest stacks, which this step leaves as they are. */
  sparedShare: number;
  shorten(calls: readonly Site[]): readonly Site[];
}

/** The outermost calls that a shortened stack keeps at first, since they say which part of the frame it belongs to. */
const outerCalls = 3;

/** A step is taken only if the steps before it have left too many stacks. */
const steps: Step[] = [
  { loss: 'callers', sparedShare: 1 / 2, shorten: (calls) => withoutMiddle(calls, outerCalls) },
  { loss: 'callers', sparedShare: 1 / 4, shorten: (calls) => withoutMiddle(calls, 0) },
  { loss: 'lines', sparedShare: 0, shorten: innermostFunction },
  { loss: 'functions', sparedShare: 1, shorten: (calls) => [...waitOf(calls), otherCalls] },
];

/**
 * Brings `sum` down to about `maxStacks`, as far as the losses up to `worstLoss` can. The caller must hold the stacks
 * of the result before anything is released.
 */
export function simplified(
  sum: StackSum,
  pool: StackPool,
  { maxStacks, worstLoss }: { maxStacks: number; worstLoss: SampleLoss },
): { sum: StackSum; loss?: SampleLoss } {
  const allowed = steps.slice(0, steps.findLastIndex((step) => step.loss === worstLoss) + 1);
  const made: StackSum[] = [];
  let [result, loss]: [StackSum, SampleLoss?] = [sum];
  for (const step of allowed) {
    if (result.entries.size <= maxStacks) break;
    const shorter = shortened(result, pool, step, maxStacks);
    if ([...result.entries.keys()].some((stack) => !shorter.entries.has(stack))) loss = step.loss;
    made.push((result = shorter));
  }
  for (const { entries } of made)
    pool.discard([...entries.keys()].filter((stack) => !result.entries.has(stack)));
  return { sum: result, loss };
}

function shortened(
  sum: StackSum,
  pool: StackPool,
  { sparedShare, shorten }: Step,
  maxStacks: number,
): StackSum {
  const weightOf = ({ weights }: WeighedStack) => weights[0] + weights[1] + weights[2];
  const heaviestFirst = [...sum.entries].sort(([, a], [, b]) => weightOf(b) - weightOf(a));
  const result = new StackSum();
  const find = pool.finder();
  heaviestFirst.forEach(([stack, { calls, weights, counts }], rank) => {
    const kept = rank < sparedShare * maxStacks || calls.length === 0 ? stack : find(shorten(calls));
    weights.forEach((weight, kind) => result.addTo(kept, kind, weight, counts?.[kind]));
  });
  sum.frames.forEach((count, kind) => (result.frames[kind] = count));
  return result;
}

/** Keeps what self times and line costs are read from: the function that ran, and the game's own innermost call. */
function withoutMiddle(calls: readonly Site[], outer: number): readonly Site[] {
  const wait = waitOf(calls);
  const folded = fold(calls.slice(wait.length));
  const own = folded.findIndex((call) => !isLibrary(call));
  if (Math.max(own, 0) + 2 + outer >= folded.length) return calls;
  const inner = own > 0 ? [folded[0], folded[own]] : [folded[0]];
  return [...wait, ...inner, otherCalls, ...folded.slice(folded.length - outer)];
}

/** The function that ran, at its start rather than at one of its lines. */
function innermostFunction(calls: readonly Site[]): readonly Site[] {
  const wait = waitOf(calls);
  const site = fold(calls.slice(wait.length)).at(0);
  if (!site || site.name === otherCalls.name) return calls;
  const [line, column] = site.start ?? [site.line, site.column];
  return [...wait, { ...site, line, column, ...(site.name && { address: undefined }) }, otherCalls];
}

function waitOf(calls: readonly Site[]): Site[] {
  return calls[0].name === waitingName ? [calls[0]] : [];
}
