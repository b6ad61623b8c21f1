import { type Measure, minClockedShare } from '../history/measures';
import type { Page } from '../history/page';
import { isSlow } from '../slowFrame';

/** Samples speak for a frame if they cover this share of it. */
const minSampledShare = 0.5;

/** A GPU timer may skip frames. A frame with no time of its own takes that of one of the few before it. */
const gpuReachFrames = 8;

/** The GPU may be this many frames behind the game's thread. */
export const gpuLagFrames = 3;

/** All that is known of one frame, in ms. One object is moved along a page, since it is asked about every frame. */
export class FrameFacts {
  slot = 0;
  /** The frame's duration, less our own overhead. */
  frameMs = 0;
  overheadMs = 0;
  /** NaN where the game gave none. */
  workMs = NaN;
  gpuMs = NaN;
  isSlow = false;
  /** Whether the thread's own clocks cover the frame. */
  isClocked = false;
  isSampled = false;
  readonly measured: Record<Measure, number>;

  constructor(
    readonly page: Page,
    readonly budgetMs: number,
  ) {
    this.measured = page.measures.read(0);
  }

  /** Whether the frame is a page's, all of whose callbacks are timed. */
  get hasCallbacks(): boolean {
    return this.measured.callbacks > 0;
  }

  /** Whether it is known that the thread was not running in the time that no part has claimed. */
  get seesRunning(): boolean {
    return this.isClocked || this.isSampled || this.hasCallbacks;
  }

  moveTo(slot: number): this {
    const { page, measured } = this;
    const durationMs = page.durations.values[slot];
    page.measures.read(slot, measured);
    this.slot = slot;
    this.overheadMs = Math.min(page.overheads?.[slot] ?? 0, durationMs);
    this.frameMs = durationMs - this.overheadMs;
    this.isSlow = isSlow(this.frameMs, this.budgetMs);
    this.workMs = page.work?.values[slot] ?? NaN;
    this.gpuMs = Math.min(this.latestGpuMs() + (this.isSlow ? this.gpuBacklogMs() : 0), this.frameMs);
    this.isClocked = measured.clocked > minClockedShare * durationMs;
    this.isSampled = measured.sampled > minSampledShare * durationMs;
    return this;
  }

  /** The GPU's work on one frame may outlast that frame. The thread then waits for it a frame or two later. */
  private gpuBacklogMs(): number {
    const { gpu, durations } = this.page;
    let backlogMs = 0;
    for (let slot = Math.max(this.slot - gpuLagFrames, 0); gpu && slot < this.slot; slot++)
      backlogMs = Math.max(backlogMs + (gpu.values[slot] || 0) - durations.values[slot], 0);
    return backlogMs;
  }

  private latestGpuMs(): number {
    const values = this.page.gpu?.values;
    for (let slot = this.slot; values && slot >= Math.max(this.slot - gpuReachFrames, 0); slot--)
      if (values[slot] >= 0) return values[slot];
    return NaN;
  }
}
