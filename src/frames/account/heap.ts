/** What the size of the heap says of garbage collections, in a page that is told of none. */
import type { History } from '../history/history';
import { pageFrames } from '../limits';

export const heapCounter = 'heap MB';

/** A smaller fall is one of the young collections that every game has all the time. */
const minFallMb = 2;

/** The heap is read once a frame, so a collection shows in its own frame's reading or in the next one's. */
export function heapFallsAt(history: History, index: number): boolean {
  const [before, during, after] = [index - 1, index, index + 1].map((at) => heapMbAt(history, at));
  return before - during >= minFallMb || during - after >= minFallMb;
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
