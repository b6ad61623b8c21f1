import { setImmediate } from 'node:timers/promises';
import { pageFrames } from '../frames/limits';
import { runInSlices, type Sliced } from '../frames/sliced';
import { chartView } from './chartView';
import type { Tab, ViewRequest } from './messages';
import { scopeRange, type Subject } from './scope';
import { summarise } from './summary';

const maxPartFrames = 32 * pageFrames;
const partColumns = 200;

/**
 * The first view of a long history would hold the host for tens of ms, while V8 compiles it and each page is summed.
 * This goes through the history part by part first, after which the whole takes a few.
 */
export function* warmUp(subject: Subject, request: ViewRequest): Sliced<void> {
  const { timeline } = subject.session;
  const [from, to] = timeline.spanOf(scopeRange(subject, request));
  for (let first = from, frames = pageFrames; first < to; first += frames) {
    frames = Math.min(2 * frames, maxPartFrames);
    // The oldest frames of a live game may go meanwhile.
    if (!timeline.has(first)) continue;
    const last = Math.min(first + frames, to) - 1;
    const pinned = { fromMs: timeline.startAt(first), toMs: timeline.startAt(last) };
    const part = { ...request, pinned, selection: pinned, columns: partColumns };
    summarise(subject, part);
    yield;
    chartView(subject, part);
    yield;
  }
}

/** Holds a panel's views back while it warms up, once for each tab of each session. */
export class WarmUps {
  private readonly done = new WeakMap<object, Set<Tab>>();
  private isRunning = false;

  constructor(private readonly onEnd: () => void) {}

  /** If not, `onEnd` will be called. */
  isReady(subject: Subject, request: ViewRequest): boolean {
    const { session } = subject;
    const tabs = this.done.get(session) ?? new Set();
    const [from, to] = session.timeline.spanOf(scopeRange(subject, request));
    if (this.isRunning || tabs.has(request.tab) || to - from < maxPartFrames) return !this.isRunning;
    this.done.set(session, tabs.add(request.tab));
    this.isRunning = true;
    // The view itself meets any fault again.
    void runInSlices(warmUp({ session, isLive: subject.isLive }, request), setImmediate)
      .catch(() => {})
      .then(() => {
        this.isRunning = false;
        this.onEnd();
      });
    return false;
  }
}
