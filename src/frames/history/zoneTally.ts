import { firstWhere } from '../search';

/** Times are counted in buckets this much apart, so a percentile is within 1% at any length of run. */
const bucketRatio = 1.02;
const smallestMs = 1e-4;
const bucketCount = 1280;

export interface ZoneSummary {
  frames: number;
  sumMs: number;
  worstMs: number;
  firstBucket: number;
  /** For each bucket from the first, the frames in it or above. A percentile then needs no merging. */
  fromBucket: Uint16Array;
}

/** The time that one zone took in each of many frames. */
export class ZoneTally {
  frames = 0;
  sumMs = 0;
  worstMs = 0;
  private readonly buckets = new Uint32Array(bucketCount);
  private readonly merged: ZoneSummary[] = [];

  add(ms: number): void {
    this.frames++;
    this.sumMs += ms;
    this.worstMs = Math.max(this.worstMs, ms);
    const bucket = Math.round(Math.log(ms / smallestMs) / Math.log(bucketRatio));
    this.buckets[Math.min(Math.max(bucket, 0), bucketCount - 1)]++;
  }

  merge(summary: ZoneSummary): void {
    this.frames += summary.frames;
    this.sumMs += summary.sumMs;
    this.worstMs = Math.max(this.worstMs, summary.worstMs);
    this.merged.push(summary);
  }

  /** A compact copy, for a tally of at most one page, into which nothing has been merged. */
  summary(): ZoneSummary {
    const { frames, sumMs, worstMs, buckets } = this;
    const firstBucket = buckets.findIndex(Boolean);
    const fromBucket = new Uint16Array(
      this.ownFromBucket().subarray(firstBucket, buckets.findLastIndex(Boolean) + 1),
    );
    return { frames, sumMs, worstMs, firstBucket, fromBucket };
  }

  get p99Ms(): number {
    const slower = this.frames - Math.ceil((this.frames * 99) / 100);
    if (slower === 0) return this.worstMs;
    const own = this.ownFromBucket();
    const above = firstWhere(0, bucketCount, (bucket) => own[bucket] + this.mergedFrom(bucket) <= slower);
    return Math.min(smallestMs * bucketRatio ** (above - 1), this.worstMs);
  }

  private ownFromBucket(): Uint32Array {
    const counts = this.buckets.slice();
    for (let bucket = bucketCount - 2; bucket >= 0; bucket--) counts[bucket] += counts[bucket + 1];
    return counts;
  }

  private mergedFrom(bucket: number): number {
    let count = 0;
    for (const { frames, firstBucket, fromBucket } of this.merged) {
      if (bucket <= firstBucket) count += frames;
      else if (bucket - firstBucket < fromBucket.length) count += fromBucket[bucket - firstBucket];
    }
    return count;
  }
}
