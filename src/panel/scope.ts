import type { Hello } from '../../protocol/messages';
import type { Warnings } from '../frames/history/warnings';
import type { Session } from '../frames/session/session';
import type { Range } from '../frames/range';
import type { ViewRequest } from './messages';

/** A session as one panel shows it. */
export interface Subject {
  session: Session;
  /** The "whole run" of a file is all of its frames. That of a live game is the frames since its last start. */
  isLive: boolean;
  /** A live session has only the warnings of its newest run. These are those of each run before it. */
  earlierWarnings?: WeakMap<Hello, Warnings>;
}

const minSpanMs = 1;

export function wholeRun({ session, isLive }: Subject): Range {
  const run = isLive ? session.runs.at(-1) : undefined;
  return { fromMs: (run ?? session.runs.at(0))?.range.fromMs ?? 0, toMs: session.all.toMs };
}

/** The range that the chart shows. */
export function viewRange(subject: Subject, { pinned, windowMs, columns }: ViewRequest): Range {
  if (pinned) return pinned;
  const { all } = subject.session;
  if (windowMs === 'run') {
    const fromMs = Math.max(wholeRun(subject).fromMs, all.fromMs);
    return { fromMs, toMs: Math.max(all.toMs, fromMs + minSpanMs) };
  }
  // Moving by whole columns keeps each frame in its column, so the chart scrolls without shimmering.
  const columnMs = windowMs / columns;
  const fromMs = Math.max(Math.ceil(all.toMs / columnMs) * columnMs - windowMs, all.fromMs);
  return { fromMs, toMs: fromMs + windowMs };
}

/** The range that the figures cover. Unless the user chooses such a range, it does not reach back past a restart. */
export function scopeRange(subject: Subject, request: ViewRequest): Range {
  const chosen = request.selection ?? request.held ?? request.pinned;
  if (chosen) return chosen;
  const run = wholeRun(subject);
  if (request.windowMs === 'run') return run;
  return { fromMs: Math.max(run.fromMs, viewRange(subject, request).fromMs), toMs: run.toMs };
}

/** The whole of each run that the figures cover any part of. Save writes this range. */
export function runsInScope(subject: Subject, request: ViewRequest | undefined): Range {
  if (!request) return wholeRun(subject);
  const { session } = subject;
  const scope = scopeRange(subject, request);
  const [first, last] = [session.runAt(scope.fromMs), session.runAt(scope.toMs)];
  return { fromMs: first?.range.fromMs ?? 0, toMs: last?.range.toMs ?? 0 };
}

/** Times are shown from the start of the first run that has a frame in `scope`. */
export function originMs({ session }: Subject, scope: Range): number {
  const { timeline } = session;
  const first = timeline.indexFrom(scope.fromMs);
  return session.runAt(timeline.has(first) ? timeline.startAt(first) : scope.fromMs)?.range.fromMs ?? 0;
}
