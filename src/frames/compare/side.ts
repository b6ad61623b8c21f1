import type { Span, Timeline } from '../history/timeline';
import type { Range } from '../range';
import type { Session } from '../session/session';

/** The frames of one run that a comparison is given. The session may be live. */
export interface RunFrames {
  session: Session;
  range: Range;
}

/** Something that each side of a comparison has. */
export interface Sides<Item> {
  before: Item;
  after: Item;
}

/** The range that holds just the frames of `span`, less any that a live game has let go meanwhile. */
export function rangeOfSpan(timeline: Timeline, [from, to]: Span): Range {
  const first = Math.max(from, timeline.firstIndex);
  if (first >= to) return { fromMs: -1, toMs: -1 };
  return { fromMs: timeline.startAt(first), toMs: timeline.startAt(to - 1) };
}

export function helloOf({ session, range }: RunFrames): Session['hello'] {
  return (session.runAt(range.toMs) ?? session).hello;
}

export function mapSides<Item, Result>(sides: Sides<Item>, map: (item: Item) => Result): Sides<Result> {
  return { before: map(sides.before), after: map(sides.after) };
}
