/** Times are counted in buckets this much apart, so a percentile is within 1% at any length of run. */
const bucketRatio = 1.02;
const smallestMs = 1e-4;
const bucketCount = 1280;

export interface ZoneSummary {
  frames: number;
  sumMs: number;
  worstMs: number;
  firstBucket: number;
  buckets: Uint16Array;
}

/** The time that one zone took in each of many frames. */
export class ZoneTally {
  frames = 0;
  sumMs = 0;
  worstMs = 0;
  private readonly buckets = new Uint32Array(bucketCount);

  add(ms: number): void {
    this.frames++;
    this.sumMs += ms;
    this.worstMs = Math.max(this.worstMs, ms);
    const bucket = Math.round(Math.log(ms / smallestMs) / Math.log(bucketRatio));
    this.buckets[Math.min(Math.max(bucket, 0), bucketCount - 1)]++;
  }

  merge({ frames, sumMs, worstMs, firstBucket, buckets }: ZoneSummary): void {
    this.frames += frames;
    this.sumMs += sumMs;
    this.worstMs = Math.max(this.worstMs, worstMs);
    for (let i = 0; i < buckets.length; i++) this.buckets[firstBucket + i] += buckets[i];
  }

  /** A compact copy, for a tally of at most one page. */
  summary(): ZoneSummary {
    const firstBucket = this.buckets.findIndex(Boolean);
    const buckets = new Uint16Array(
      this.buckets.subarray(firstBucket, this.buckets.findLastIndex(Boolean) + 1),
    );
    return { frames: this.frames, sumMs: this.sumMs, worstMs: this.worstMs, firstBucket, buckets };
  }

  get p99Ms(): number {
    let slower = this.frames - Math.ceil((this.frames * 99) / 100);
    if (slower === 0) return this.worstMs;
    let bucket = bucketCount;
    while (slower >= 0) slower -= this.buckets[--bucket];
    return Math.min(smallestMs * bucketRatio ** bucket, this.worstMs);
  }
}
