import { pageFrames } from '../limits';

/** The times that senders' evidence can give for a frame. The account is worked out from them. */
const noTimes = {
  /** The part of the frame that the thread's clocks cover, and how much of that it ran or waited for a core. */
  clocked: 0,
  cpu: 0,
  ready: 0,
  /** The part that samples cover, and how much of that they found running code or collecting garbage. */
  sampled: 0,
  running: 0,
  collecting: 0,
  /** How much of the frame's work the samples found the thread not running. */
  blocked: 0,
  /** The running time that `stacks` give. */
  stacked: 0,
  /** The time inside zones, for a frame that gives no work. */
  zoned: 0,
  /** Timed spans, by what the thread did. Where spans overlap, the time counts for one of them. */
  script: 0,
  garbage: 0,
  browser: 0,
  graphics: 0,
  gpu: 0,
  stopped: 0,
  /** The time in callbacks, with the other spans that lay inside them. */
  callbacks: 0,
  /** The time in callbacks that an animation frame called. */
  animation: 0,
  /** The time in those of them that came at a refresh for which the page drew nothing. */
  declined: 0,
};

export type Measure = keyof typeof noTimes;

/** Changes are counted for chunks of this many frames, so that a summary of a page need not be made anew for each. */
export const chunkFrames = 256;

/** A thread's clocks speak for a frame if they cover this share of it. */
export const minClockedShare = 0.9;

const steps = 0xffff;

/**
 * The measures of one page of frames. Each is kept as a share of its frame, in 16 bits, so that those of an hour
 * take little room. A measure that no frame of the page has takes none.
 */
export class PageMeasures {
  private readonly shares = new Map<Measure, Uint16Array>();
  private readonly versions = new Uint32Array(pageFrames / chunkFrames);

  constructor(private readonly durationsMs: ArrayLike<number>) {}

  /** `ms` may be negative. A measure stays between nothing and the length of its frame. */
  add(measure: Measure, slot: number, ms: number): void {
    if (!ms || !(this.durationsMs[slot] > 0)) return;
    let shares = this.shares.get(measure);
    if (!shares) this.shares.set(measure, (shares = new Uint16Array(pageFrames)));
    // The least time counts as one step, so that a measure which is present never reads as absent.
    const more = Math.round((steps * ms) / this.durationsMs[slot]) || Number(ms > 0);
    shares[slot] = Math.min(Math.max(shares[slot] + more, 0), steps);
    this.noteChange(slot);
  }

  noteChange(slot: number): void {
    this.versions[Math.floor(slot / chunkFrames)]++;
  }

  /** Grows with each change to the chunk that holds `slot`. */
  versionAt(slot: number): number {
    return this.versions[Math.floor(slot / chunkFrames)];
  }

  has(measure: Measure): boolean {
    return this.shares.has(measure);
  }

  ms(measure: Measure, slot: number): number {
    return ((this.shares.get(measure)?.[slot] ?? 0) * this.durationsMs[slot]) / steps;
  }

  /** Gives all of a frame's measures in ms. `times` may be what this page gave for another frame. */
  read(slot: number, times = { ...noTimes }): Record<Measure, number> {
    if (this.shares.size === 0) return times;
    const stepMs = this.durationsMs[slot] / steps;
    this.shares.forEach((shares, measure) => (times[measure] = shares[slot] * stepMs));
    return times;
  }
}
