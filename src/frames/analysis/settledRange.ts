import type { Timeline } from '../history/timeline';
import type { Range } from '../range';

/** The same frames as `range` has now, and none that a live game sends later. */
export function settledRange(timeline: Timeline, { fromMs, toMs }: Range): Range {
  const lastStartMs = timeline.length ? timeline.startAt(timeline.endIndex - 1) : -Infinity;
  return { fromMs, toMs: Math.min(toMs, lastStartMs) };
}
