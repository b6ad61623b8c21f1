import type { Page } from '../history/page';
import type { Timeline } from '../history/timeline';
import type { Range } from '../range';
import { lowerBound, type Times, upperBound } from '../search';

/** The stretch of a sorted part that may still hold the frame time sought. */
interface Window {
  part: Times;
  from: number;
  to: number;
  /** Where the pivot falls: before its first equal, and after its last. */
  below: number;
  upTo: number;
}

/** So few candidates are quicker sorted than narrowed. */
const maxSortedCandidates = 1024;

/** How many windows are asked where they expect the answer. */
const polledWindows = 15;

/**
 * The frame times of a range in ascending order, without merging them: each page is sorted once, when it
 * fills, and questions about rank are put to all the pages together. Exact, and a few ms for an hour of frames.
 */
export class SortedFrames {
  count = 0;
  private readonly parts: Times[] = [];

  constructor(
    timeline: Timeline,
    ranges: Range | readonly Range[],
    sortedOf = (page: Page, from: number, to: number): Times => page.sorted(from, to),
  ) {
    for (const range of [ranges].flat()) {
      timeline.eachPage(timeline.spanOf(range), (page, from, to) => {
        const part = sortedOf(page, from, to);
        if (part.length > 0) this.parts.push(part);
        this.count += part.length;
      });
    }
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

  /** How many frames are shorter than each of `limitsMs`, which ascend. */
  countsBelow(limitsMs: readonly number[]): number[] {
    const counts = new Float64Array(limitsMs.length);
    for (const part of this.parts) {
      for (let i = 0, at = 0; i < limitsMs.length; i++) {
        if (at < part.length && part[at] < limitsMs[i]) at = lowerBound(part, limitsMs[i], at);
        counts[i] += at;
      }
    }
    return [...counts];
  }

  /** Quickselect over the sorted parts: each pivot narrows every part's window of candidates. */
  private atRank(rank: number): number {
    // No part can give more than this many frames on either side of the answer.
    const [shorter, longer] = [rank - 1, this.count - rank];
    let windows = this.parts.map((part): Window => {
      const from = Math.max(part.length - longer - 1, 0);
      rank -= from;
      return { part, from, to: Math.min(shorter + 1, part.length), below: 0, upTo: 0 };
    });
    for (let round = 0; ; round++) {
      const candidates = windows.reduce((sum, { from, to }) => sum + to - from, 0);
      if (candidates <= maxSortedCandidates) return sortedCandidates(windows, candidates)[rank - 1];
      // Aiming at the answer is quick for ordinary runs, and halving now and then is sure for any.
      const pivot = pivotOf(
        windows,
        round % 4 === 3 ? 0.5 : aimFor(rank / candidates, candidates / windows.length),
      );
      const [belowCount, upToCount] = split(windows, pivot);
      if (rank > belowCount && rank <= upToCount) return pivot;
      const isBelow = rank <= belowCount;
      if (!isBelow) rank -= upToCount;
      for (const window of windows) {
        if (isBelow) window.to = window.below;
        else window.from = window.upTo;
      }
      windows = windows.filter(({ from, to }) => from < to);
    }
  }
}

/** A little past the answer, on the side that has more to discard. */
function aimFor(share: number, meanWidth: number): number {
  const doubt = Math.sqrt((share * (1 - share)) / meanWidth) / 2;
  return share < 0.5 ? share + doubt : share - doubt;
}

/** The median of what some of the windows hold at `share` of their width. */
function pivotOf(windows: Window[], share: number): number {
  const count = Math.min(polledWindows, windows.length);
  const guesses = new Float64Array(count).map((_, i) => {
    const { part, from, to } = windows[Math.floor((i * windows.length) / count)];
    return part[Math.min(from + Math.floor(share * (to - from)), to - 1)];
  });
  return guesses.sort()[count >> 1];
}

/** How many candidates are less than the pivot, and how many are at most the pivot. */
function split(windows: Window[], pivot: number): [below: number, upTo: number] {
  let belowCount = 0;
  let upToCount = 0;
  for (const window of windows) {
    const { part, from, to } = window;
    const below = (window.below = lowerBound(part, pivot, from, to));
    window.upTo = below < to && part[below] === pivot ? upperBound(part, pivot, below, to) : below;
    belowCount += below - from;
    upToCount += window.upTo - from;
  }
  return [belowCount, upToCount];
}

function sortedCandidates(windows: Window[], count: number): Float64Array {
  const candidates = new Float64Array(count);
  for (const { part, from, to } of windows) for (let i = from; i < to; i++) candidates[--count] = part[i];
  return candidates.sort();
}
