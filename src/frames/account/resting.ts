/** The parts of a frame in which the thread did not run by its own choice. Each is given the time still unclaimed. */
import { isSlow } from '../slowFrame';
import type { FrameFacts } from './facts';

/** Work that fills this share of the budget can miss a refresh, since the display needs some time too. */
const nearlyFullShare = 0.75;

/** A frame ends on a refresh if it is within this share of a whole number of budgets. */
const refreshTolerance = 0.1;

/** These many frames show whether long ones are made up for by short ones, within this share of the budget. */
const pacedFrames = 12;
const paceTolerance = 0.05;

/** The time between `begin()` and `end()` in which the thread did not run. */
export function waitInWorkMs(frame: FrameFacts, restMs: number): number {
  return frame.seesRunning ? frame.workMs - (frame.frameMs - restMs) : 0;
}

export function idleMs(frame: FrameFacts, restMs: number): number {
  const knowsWork = frame.workMs >= 0;
  if (!knowsWork && !frame.seesRunning) return 0;
  if (!frame.isSlow || isMadeUpFor(frame)) return restMs;
  if (choosesToWait(frame)) return 0;
  // A thread that has used up its budget is then only waiting for the display's next refresh.
  const usedMs = frame.frameMs - restMs;
  const refreshes = frame.frameMs / frame.budgetMs;
  const endsOnRefresh = Math.abs(refreshes - Math.round(refreshes)) < refreshTolerance;
  const hasMissed = endsOnRefresh
    ? usedMs > nearlyFullShare * frame.budgetMs
    : knowsWork && usedMs > frame.budgetMs;
  return hasMissed && restMs < (2 - nearlyFullShare) * frame.budgetMs ? restMs : 0;
}

/** The rest of a slow frame, if the thread is known to have chosen to wait. */
export function waitAfterWorkMs(frame: FrameFacts, restMs: number): number {
  // A page that has asked for an animation frame is waiting for the browser, which does not say why it is late.
  return (frame.hasCallbacks ? choosesToWait(frame) : frame.seesRunning) ? restMs : 0;
}

/** Whether a page asked for no animation frame, or let one pass without drawing. */
function choosesToWait({ hasCallbacks, measured }: FrameFacts): boolean {
  return hasCallbacks && (measured.animation === 0 || measured.declined > 0);
}

/** Whether the latest frames are long and short by turns, and keep the budget on average. */
function isMadeUpFor({ page, slot, budgetMs, frameMs }: FrameFacts): boolean {
  if (frameMs > 2 * budgetMs) return false;
  const recent = page.durations.values.subarray(Math.max(slot + 1 - pacedFrames, 0), slot + 1);
  let [sumMs, slowFrames] = [0, 0];
  for (const ms of recent) [sumMs, slowFrames] = [sumMs + ms, slowFrames + Number(isSlow(ms, budgetMs))];
  return slowFrames > 1 && Math.abs(sumMs / recent.length / budgetMs - 1) < paceTolerance;
}
