/** What the size of the heap says of garbage collections, in a page that is told of none. */
import type { History } from '../history/history';
import { pageFrames } from '../limits';
import { isSlow } from '../slowFrame';

export const heapCounter = 'heap MB';

/** A smaller fall is one of the young collections that every game has all the time. */
const minFallMb = 2;

/** A browser renews the heap's size about every 50 ms, so a fall may show this long after its collection. */
const readingLagMs = 70;

/** A full collection marks the heap a little in each of several frames, and frees it only in the last. */
const maxMarkingMs = 600;

/** Whether the heap falls in a frame, or at the end of the slow frames that follow it in a row. */
export function heapFallsAt(history: History, index: number): boolean {
  const { timeline } = history;
  const fromMs = timeline.startAt(index);
  const { budgetMs } = history.runAt(fromMs) ?? history;
  for (let at = index, slowToMs = fromMs; timeline.has(at); at++) {
    const [startMs, durationMs] = [timeline.startAt(at), timeline.durationAt(at)];
    if (at > index + 1 && (startMs > slowToMs + readingLagMs || startMs > fromMs + maxMarkingMs)) break;
    if (heapMbAt(history, at - 1) - heapMbAt(history, at) >= minFallMb) return true;
    if (at === index || (startMs <= slowToMs + budgetMs && isSlow(durationMs, budgetMs)))
      slowToMs = startMs + durationMs;
  }
  return false;
}

/** The share of some frames in which the heap fell. */
export function heapFallShare(history: History, indexes: readonly number[]): number {
  return indexes.filter((index) => heapFallsAt(history, index)).length / (indexes.length || 1);
}

/** Whether the frames around `index` have collections that were timed or sampled, which outrank the heap. */
export function seesCollections({ timeline }: History, index: number): boolean {
  const { measures } = timeline.pageOf(index);
  return measures.has('garbage') || measures.has('collecting');
}

function heapMbAt({ timeline }: History, index: number): number {
  if (!timeline.has(index)) return NaN;
  return timeline.pageOf(index).counters.get(heapCounter)?.values[index % pageFrames] ?? NaN;
}
