import { pageFrames } from '../../limits';
import { lowerBound } from '../../search';
import type { Sliced } from '../../sliced';
import type { RunFrames } from '../side';

/** What a game's script may follow: a benchmark follows the clock, and a replay of inputs follows the frames. */
export const rulers = ['frame', 'time'] as const;
export type Ruler = (typeof rulers)[number];

/** What may show a run's scenes. Under a frame cap only the work does. */
export type Trait = 'frameTime' | 'work';

/** Keeps the logarithm of a time of zero finite. */
const leastMs = 0.01;

/** How a run's load rises and falls. A position on it is a count of frames, or the sum of their times in ms. */
export class Course {
  readonly frames: number;
  /** Entry `n` of each array is a sum over the first `n` frames. */
  private readonly sumsMs: Float64Array;
  private readonly sumsOfLogs: Partial<Record<Trait, Float64Array>> = {};

  private constructor(
    readonly run: RunFrames,
    /** The index of the first frame in the run's timeline. */
    readonly firstIndex: number,
    endIndex: number,
  ) {
    this.frames = endIndex - firstIndex;
    this.sumsMs = new Float64Array(this.frames + 1);
  }

  static *of(run: RunFrames): Sliced<Course> {
    const { timeline } = run.session;
    const [from, to] = timeline.spanOf(run.range);
    const course = new Course(run, from, to);
    const { sumsMs, sumsOfLogs } = course;
    const frameLogs = (sumsOfLogs.frameTime = new Float64Array(sumsMs.length));
    for (let index = from; index < to; index += pageFrames) {
      timeline.eachPage([index, Math.min(index + pageFrames, to)], (page, fromSlot, toSlot, base) => {
        if (page.work) sumsOfLogs.work ??= new Float64Array(sumsMs.length);
        const workLogs = sumsOfLogs.work;
        for (let slot = fromSlot, at = base + slot - from; slot < toSlot; slot++, at++) {
          const frameMs = page.durations.values[slot];
          sumsMs[at + 1] = sumsMs[at] + frameMs;
          frameLogs[at + 1] = frameLogs[at] + Math.log(frameMs + leastMs);
          if (workLogs)
            workLogs[at + 1] = workLogs[at] + Math.log((page.work?.values[slot] || frameMs) + leastMs);
        }
      });
      yield;
    }
    return course;
  }

  has(trait: Trait): boolean {
    return trait in this.sumsOfLogs;
  }

  length(ruler: Ruler): number {
    return this.positionOf(ruler, this.frames);
  }

  /** Where a frame begins. Frames count from 0. */
  positionOf(ruler: Ruler, frame: number): number {
    return ruler === 'frame' ? frame : this.sumsMs[frame];
  }

  /** The first frame that begins at or after a position. */
  frameAt(ruler: Ruler, position: number): number {
    // Sums of times round, and must not move a frame that begins at the position itself.
    const rounded = position * (1 - 1e-12);
    const frame = ruler === 'frame' ? Math.ceil(rounded) : lowerBound(this.sumsMs, rounded);
    return Math.min(Math.max(frame, 0), this.frames);
  }

  /** The mean logarithm of a trait between two positions, which a lone hitch hardly moves. */
  level(trait: Trait, ruler: Ruler, from: number, to: number): number {
    const sums = this.sumsOfLogs[trait];
    const end = Math.max(this.frameAt(ruler, to), 1);
    const first = Math.min(this.frameAt(ruler, from), end - 1);
    return sums ? (sums[end] - sums[first]) / (end - first) : NaN;
  }
}
