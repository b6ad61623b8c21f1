import type { Timeline } from '../history/timeline';
import type { Range } from '../range';
import { SortedFrames } from './sortedFrames';

export interface Distribution {
  /** One more than there are counts. */
  edgesMs: number[];
  counts: number[];
}

const binCount = 60;
const smallestEdgeMs = 0.01;

/** Bins that widen by a constant ratio, so that usual frames and a rare huge one both have room. */
export function binEdges(minMs: number, maxMs: number): number[] {
  const lowMs = Math.max(minMs / 1.1, smallestEdgeMs);
  const ratio = Math.max(maxMs * 1.1, lowMs * 1.5) / lowMs;
  return Array.from({ length: binCount + 1 }, (_, edge) => lowMs * ratio ** (edge / binCount));
}

/** Frames outside `edgesMs` count in the first or the last bin. */
export function distributionOf(timeline: Timeline, range: Range, edgesMs?: number[]): Distribution {
  const sorted = new SortedFrames(timeline, range);
  edgesMs ??= binEdges(sorted.percentile(0), sorted.percentile(100));
  const below = [0, ...sorted.countsBelow(edgesMs.slice(1, -1)), sorted.count];
  return { edgesMs, counts: below.slice(1).map((count, bin) => count - below[bin]) };
}
