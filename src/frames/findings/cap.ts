import { busyMs } from '../account/parts';
import { SortedFrames } from '../analysis/sortedFrames';
import { formatFps } from '../format';
import { isSlow } from '../slowFrame';
import type { Statement } from './finding';
import type { Problem, Inquiry } from './problems';
import { timerLoopOf, waitsInWork } from './wait';
import { functionAt, opening, placeOf, roughMs } from './words';

/** The rates that caps, displays and halves of displays have. */
const usualCapsFps = [10, 12, 15, 20, 24, 25, 30, 40, 45, 48, 50, 60, 72, 75, 90, 100, 120, 144, 165, 240];
const capTolerance = 0.02;
const maxTimerCapFps = 30;

/** The middle half of a capped game's frames is within this share of their median. */
const steadyShare = 0.05;

/** Undefined unless `problem` is time that the game lets pass on purpose. */
export function capFinding(problem: Problem, inquiry: Inquiry): Statement | undefined {
  const { culprit } = problem;
  if (culprit.part !== 'wait' && culprit.part !== 'unknown') return undefined;
  const { frames } = problem.evidence();
  if (waitsInWork(frames)) return undefined;
  const { timeline } = inquiry.history;
  const skipping = frames.indexes.filter((index) => timeline.measureAt('declined', index) > 0);
  const fps = steadyFpsOf(inquiry);
  // A timer that is set after the work gives whatever rate the two add up to.
  const isByChance = fps && fps > maxTimerCapFps && timerLoopOf(frames);
  if (fps && !isByChance && !problem.hitches) {
    const workMs = busyMs(frames.account);
    const work = workMs > 0 ? `, with ${roughMs(workMs)} ms of work a frame` : '';
    const wait = culprit.site ? ` and a wait in ${functionAt(culprit.site)}` : '';
    const text = `The game holds ${fps} FPS, as under a cap${work}${wait}. If that is meant, set targetFps to ${fps}.`;
    return { kind: 'cap', text, ...placeOf(culprit) };
  }
  if (skipping.length <= frames.indexes.length / 2) return undefined;
  const loops = [...frames.spans.values()].filter(({ subject }) => subject.name === 'animation');
  const site = loops.sort((a, b) => b.ms - a.ms).at(0)?.subject.calls?.[0];
  const averageFps = formatFps((1000 * inquiry.totals.frames) / inquiry.totals.sumMs);
  const loop = opening(site ? functionAt(site) : "the game's loop");
  const text = `${loop} lets animation frames pass without drawing, as a cap does, so the game draws at ${averageFps} FPS.`;
  return { kind: 'cap', text, ...placeOf({ site }) };
}

/** The usual rate at which most frames hold still, if that is slower than the budget. */
function steadyFpsOf({ history, range, budgetMs }: Inquiry): number | undefined {
  const sorted = new SortedFrames(history.timeline, range);
  const [lowMs, medianMs, highMs] = [25, 50, 75].map((percent) => sorted.percentile(percent));
  const isSteady = Math.max(medianMs - lowMs, highMs - medianMs) <= steadyShare * medianMs;
  if (!isSteady || !isSlow(medianMs, budgetMs)) return undefined;
  return usualCapsFps.find((fps) => Math.abs((fps * medianMs) / 1000 - 1) < capTolerance);
}
