/** Shares the time over budget among culprits: those of the hitches, and those of the other slow frames. */
import { type Breakdown, breakdownOf } from '../account/breakdown';
import { type CauseTally, groupByCause } from '../account/causeGroups';
import type { CauseLedger } from '../account/causeLedger';
import { causeFrom, causeKey } from '../account/causes';
import { type Culprit, culpritOf, excessOf, grownParts, plainCulprit } from '../account/culprit';
import { heapFallShare, seesCollections } from '../account/heap';
import { isLasting } from '../account/slowDowns';
import { spreadOver } from '../account/spread';
import type { FrameTotals } from '../account/totals';
import type { History } from '../history/history';
import type { Range } from '../range';
import { isSlow } from '../slowFrame';

/** The frames that findings are about, and what is known of them. */
export interface Inquiry {
  history: History;
  causes: CauseLedger;
  range: Range;
  totals: FrameTotals;
  budgetMs: number;
  /** Whether to look for growth since the start of the run as well, because the range is only its latest stretch. */
  looksBack?: boolean;
}

/** One culprit, and its part of the time over budget. */
export interface Problem {
  culprit: Culprit;
  overMs: number;
  /** Set if it shows mostly as hitches. `frames` is then the worst of them. */
  hitches?: CauseTally;
  /** Frames that show it, and those that they were set against. Worked out only when asked for. */
  evidence(): { frames: Breakdown; usual?: Breakdown };
  /** Set for garbage that is known only from falls of the heap. */
  isGuess?: boolean;
}

/** This many slow frames, and as many good ones, stand for all. Their samples then err by about a point. */
export const pickedFrames = 200;

/** Slow frames are set against good ones if those are this share of all, and differ by this factor. */
const minGoodShare = 0.1;
const minContrast = 1.25;

/** A thread that is done this far into its budget is not what makes the frame late. */
const maxInnocentShare = 0.75;

/** The heap's falls explain slow frames if this share of them has one, and less than half as many good frames do. */
const minFallShare = 0.6;

/** The greatest first. Their `overMs` add up to the inquiry's. */
export function problemsOf(inquiry: Inquiry): Problem[] {
  const ofHitches = hitchProblems(inquiry);
  const restMs = inquiry.totals.overMs - ofHitches.reduce((sum, { overMs }) => sum + overMs, 0);
  const merged = new Map<string, Problem>();
  for (const problem of [...ofHitches, ...steadyProblems(inquiry, restMs)].sort(byWeight)) {
    const key = keyOf(problem.culprit);
    const greater = merged.get(key);
    // The hitches of a lasting slow-down are only its beginning, so the frames that follow describe it better.
    const shown =
      greater && !(greater.hitches && isLasting(greater.hitches) && !problem.hitches) ? greater : problem;
    merged.set(key, { ...shown, overMs: (greater?.overMs ?? 0) + problem.overMs });
  }
  return [...merged.values()].filter(({ overMs }) => overMs > 0).sort(byWeight);
}

function hitchProblems({ history, causes, range }: Inquiry): Problem[] {
  const shared = causes.in(range).map(withSecond);
  const groups = groupByCause(shared.map(([first]) => first));
  for (const second of groupByCause(shared.flatMap((tallies) => tallies.slice(1)))) {
    // A finding counts the same hitches as the table of causes, which lists each under its first culprit.
    const listed = groups.find(({ key }) => key === second.key);
    if (listed) listed.overMs += second.overMs;
    else groups.push(second);
  }
  return groups
    .filter(({ overMs }) => overMs > 0)
    .map((hitches) => {
      const { culprit, cause, overMs, worstIndex } = hitches;
      // The frames of the worst may have gone, where the range reaches back past the history.
      const index = Math.max(worstIndex, history.timeline.firstIndex);
      return {
        ...{ hitches, overMs, isGuess: cause?.isGuess },
        culprit: culprit && culprit.part !== 'idle' ? culprit : plainCulprit('unknown', hitches.causeMs),
        evidence: () => ({ frames: breakdownOf(history, [index]), usual: causes.usual.before(index) }),
      };
    });
}

/** A hitch that has two culprits counts for each, by their sizes. */
function withSecond(tally: CauseTally): CauseTally[] {
  const { culprit, second, overMs } = tally;
  if (!culprit || !second?.culprit) return [tally];
  const secondOverMs = (overMs * second.culprit.partMs) / (culprit.partMs + second.culprit.partMs);
  return [
    { ...tally, overMs: overMs - secondOverMs },
    { ...tally, ...second, overMs: secondOverMs, causeMs: second.culprit.ms },
  ];
}

function steadyProblems(inquiry: Inquiry, overMs: number): Problem[] {
  const { history, totals, budgetMs } = inquiry;
  if (totals.slowFrames === 0 || !(overMs > 1e-6 * totals.overMs)) return [];
  const picked = totals.pickSteadyFrames(pickedFrames);
  const frames = breakdownOf(history, picked.length > 0 ? picked : pickFrames(inquiry, () => true, 1));
  const usedMs = ({ frameMs, account }: Breakdown) => frameMs - account.idle;
  const good = goodFramesOf(inquiry);
  const usual = good && usedMs(frames) >= minContrast * usedMs(good) ? good : undefined;
  const evidence = () => ({ frames, usual });
  const excess = excessOf(frames.account, usual?.account);
  const grown = grownParts(excess);
  if (grown.length === 0 || usedMs(frames) < maxInnocentShare * budgetMs)
    return [{ culprit: plainCulprit('unknown', frames.account.idle), overMs, evidence }];

  const grownMs = grown.reduce((sum, part) => sum + excess[part], 0);
  const isGuess = !!good && heapExplains(history, frames, good);
  return grown.map((part) => {
    const problem = { overMs: (overMs * excess[part]) / grownMs, evidence };
    if (isGuess && (part === 'code' || part === 'unknown'))
      return { ...problem, isGuess, culprit: plainCulprit('garbage', frames.frameMs - good.frameMs) };
    return { ...problem, culprit: culpritOf(part, excess[part], frames, usual) };
  });
}

function goodFramesOf(inquiry: Inquiry): Breakdown | undefined {
  const { history, totals, budgetMs } = inquiry;
  const goodShare = 1 - totals.slowFrames / totals.frames;
  if (goodShare < minGoodShare) return undefined;
  const good = pickFrames(inquiry, (ms) => !isSlow(ms, budgetMs), goodShare);
  return good.length > 0 ? breakdownOf(history, good) : undefined;
}

/** About `pickedFrames` of the frames whose durations pass a test, which `share` of them do. */
function pickFrames({ history, range }: Inquiry, passes: (ms: number) => boolean, share: number): number[] {
  const { timeline } = history;
  return spreadOver(timeline.spanOf(range), Math.ceil(pickedFrames / share)).filter((index) =>
    passes(timeline.durationAt(index) - timeline.overheadAt(index)),
  );
}

function heapExplains(history: History, slow: Breakdown, good: Breakdown): boolean {
  if (seesCollections(history, slow.indexes[0])) return false;
  const share = heapFallShare(history, slow.indexes);
  return share >= minFallShare && heapFallShare(history, good.indexes) < share / 2;
}

/** The game's code and its waits are told apart by where they are. Each other part is one problem. */
function keyOf(culprit: Culprit): string {
  const { part } = culprit;
  return part === 'code' || part === 'wait' || part === 'graphics' ? causeKey(causeFrom(culprit)) : part;
}

function byWeight(a: Problem, b: Problem): number {
  return b.overMs - a.overMs;
}
