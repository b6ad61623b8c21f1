/** Each bucket ends 2^(2^-scale) times as high as it begins, which is 4.4%. */
export const scale = 4;

/** A shorter time is counted as this one, which bounds the number of buckets. */
const minSeconds = 1e-6;

/**
 * An exponential histogram whose scale never changes. That of OpenTelemetry's SDK grows coarser with each new
 * extreme, and cannot be told not to. A store that keeps a series for each bucket would then count every frame
 * again under new names, and could not add up two games.
 */
export class Histogram {
  count = 0;
  sum = 0;
  min = Infinity;
  max = 0;
  private readonly counts = new Map<number, number>();

  /** Bucket `i` holds the times above 2^(i / 2^scale), up to and including the start of the next. */
  get buckets(): { offset: number; bucketCounts: number[] } {
    const offset = bucketOf(this.min);
    const length = bucketOf(this.max) - offset + 1;
    return { offset, bucketCounts: Array.from({ length }, (_, i) => this.counts.get(offset + i) ?? 0) };
  }

  add(seconds: number): void {
    const bucket = bucketOf(seconds);
    this.counts.set(bucket, (this.counts.get(bucket) ?? 0) + 1);
    this.count++;
    this.sum += seconds;
    this.min = Math.min(this.min, seconds);
    this.max = Math.max(this.max, seconds);
  }
}

function bucketOf(seconds: number): number {
  return Math.ceil(Math.log2(Math.max(seconds, minSeconds)) * 2 ** scale) - 1;
}
