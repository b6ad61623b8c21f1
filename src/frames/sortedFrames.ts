import type { Range } from './range';
import { lowerBound, upperBound } from './search';
import type { Timeline } from './timeline';

/**
 * The frame times of a range in ascending order, without merging them: each page is sorted once, when it
 * fills, and questions about rank are put to all the pages together. Exact, and a few ms for an hour of frames.
 */
export class SortedFrames {
  count = 0;
  private readonly parts: Float64Array[] = [];

  constructor(timeline: Timeline, range: Range) {
    timeline.eachPage(timeline.spanOf(range), (page, from, to) => {
      this.parts.push(page.sorted(from, to));
      this.count += to - from;
    });
  }

  /** By nearest rank. 0 if there are no frames. */
  percentile(percent: number): number {
    // The slack keeps 99.9% of 1000 from rounding up to the 1000th.
    const rank = Math.ceil((this.count * percent) / 100 - 1e-7);
    return this.count ? this.atRank(Math.min(Math.max(rank, 1), this.count)) : 0;
  }

  meanOfSlowest(count: number): number {
    const leastMs = this.atRank(this.count - count + 1);
    let sumMs = 0;
    let ties = count;
    for (const part of this.parts) {
      for (let i = part.length - 1; i >= 0 && part[i] > leastMs; i--, ties--) sumMs += part[i];
    }
    return (sumMs + ties * leastMs) / count;
  }

  countBelow(ms: number): number {
    return this.parts.reduce((count, part) => count + lowerBound(part, ms), 0);
  }

  /** Quickselect over the sorted parts: each pivot narrows every part's window of candidates. */
  private atRank(rank: number): number {
    const { parts } = this;
    let lows = new Int32Array(parts.length);
    let highs = Int32Array.from(parts, (part) => part.length);
    for (;;) {
      let widest = 0;
      for (let i = 1; i < parts.length; i++)
        if (highs[i] - lows[i] > highs[widest] - lows[widest]) widest = i;
      const pivot = parts[widest][(lows[widest] + highs[widest]) >>> 1];
      const below = new Int32Array(parts.length);
      const upTo = new Int32Array(parts.length);
      let belowCount = 0;
      let upToCount = 0;
      for (let i = 0; i < parts.length; i++) {
        const at = lowerBound(parts[i], pivot, lows[i], highs[i]);
        belowCount += below[i] = at;
        upToCount += upTo[i] =
          at < highs[i] && parts[i][at] === pivot ? upperBound(parts[i], pivot, at, highs[i]) : at;
      }
      if (rank <= belowCount) highs = below;
      else if (rank > upToCount) lows = upTo;
      else return pivot;
    }
  }
}
