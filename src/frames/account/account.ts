import type { History } from '../history/history';
import type { Span } from '../history/timeline';
import { pageFrames } from '../limits';
import { FrameFacts } from './facts';
import { gpuAfterCodeMs, gpuBeforeCodeMs } from './gpu';
import { type Account, addAccount, emptyAccount, meanAccount } from './parts';
import { idleMs, waitAfterWorkMs, waitInWorkMs } from './resting';
import { browserMs, codeMs, garbageMs, systemMs, untimedBrowserMs } from './running';
import { spreadOver } from './spread';

/**
 * Splits a frame's time into parts. They claim it in turn, those with the firmest evidence first, and none gets
 * more than is left. So the parts always add up to the frame.
 */
export function accountOf(frame: FrameFacts): Account {
  const account = emptyAccount();
  let restMs = frame.frameMs;
  const claim = (ms: number) => {
    const grantedMs = ms > 0 ? Math.min(ms, restMs) : 0;
    restMs -= grantedMs;
    return grantedMs;
  };
  account.system = claim(systemMs(frame));
  account.garbage = claim(garbageMs(frame));
  account.graphics = claim(frame.measured.graphics);
  account.gpu = claim(frame.measured.gpu);
  account.browser = claim(browserMs(frame));
  const ranMs = codeMs(frame, account);
  account.gpu += claim(gpuBeforeCodeMs(frame, ranMs) - account.gpu);
  account.code = claim(ranMs);
  account.browser += claim(untimedBrowserMs(frame, account));
  account.gpu += claim(gpuAfterCodeMs(frame, restMs));
  account.wait = claim(waitInWorkMs(frame, restMs));
  account.idle = claim(idleMs(frame, restMs));
  account.wait += claim(waitAfterWorkMs(frame, restMs));
  account.unknown = restMs;
  return account;
}

export function factsAt(history: History, index: number): FrameFacts {
  const { timeline } = history;
  const { budgetMs } = history.runAt(timeline.startAt(index)) ?? history;
  return new FrameFacts(timeline.pageOf(index), budgetMs).moveTo(index % pageFrames);
}

export function accountAt(history: History, index: number): Account {
  return accountOf(factsAt(history, index));
}

/** The mean account of at most `mostFrames` frames, spread over `span`. Its cost does not grow with the span. */
export function roughAccountOf(history: History, span: Span, mostFrames: number): Account {
  const indexes = spreadOver(span, mostFrames);
  const sum = indexes.reduce(
    (account, index) => addAccount(account, accountAt(history, index)),
    emptyAccount(),
  );
  return meanAccount(sum, indexes.length);
}
