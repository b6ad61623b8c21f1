import { clockWarnings, harmfulTickMs, type Warning } from './clockWarnings';

/** An extra frame takes at most this long, and at most this share of the real one. */
const extraFrame = { ms: 0.5, share: 0.05 };
const maxExtrasPerLoop = 5;

/** A loop with no extra frame undoes this much evidence, so a game that only catches up never gathers any. */
const plainLoopWeight = 3;

/** A pattern must hold for this many frames if that is much of the run, and for the second number otherwise. */
const minPatternFrames = 48;
const surePatternFrames = 600;

const minZeroShare = 0.1;
const minStillFrames = 8;

/** Watches frame times, in ms, for faults that agree with the clock: its own, and those of how it is read. */
export class FrameRhythm {
  private frames = 0;
  private zeros = 0;
  private zerosOnEnd = 0;
  private mostZerosOnEnd = 0;
  private shortestMs = Infinity;
  private loopMs = 0;
  private extras = 0;
  /** About how many frames have lately been in loops with extra frames. */
  private loopedFrames = 0;

  constructor(private readonly onExtras: Warning) {}

  add(frameMs: number): Warning | undefined {
    this.frames++;
    this.addToLoop(frameMs);
    if (this.loopedFrames >= Math.max(minPatternFrames, Math.min(this.frames / 2, surePatternFrames))) {
      return this.onExtras;
    }
    if (frameMs === 0) {
      this.zeros++;
      this.mostZerosOnEnd = Math.max(this.mostZerosOnEnd, ++this.zerosOnEnd);
      return this.zerosOnEnd >= surePatternFrames ? this.faultOfClock() : undefined;
    }
    this.zerosOnEnd = 0;
    this.shortestMs = Math.min(this.shortestMs, frameMs);
    // A clock that seems to have stopped may be one that ticks only once a second.
    return this.zeros >= 2 * minPatternFrames && !this.stoodStill ? this.faultOfClock() : undefined;
  }

  /** At the end of a run there is no more evidence to wait for. */
  end(): Warning | undefined {
    const isMuch = this.zeros >= minPatternFrames || 2 * this.zeros > this.frames;
    return isMuch && this.zeros >= Math.min(minStillFrames, this.frames) ? this.faultOfClock() : undefined;
  }

  private get stoodStill(): boolean {
    return 2 * this.mostZerosOnEnd > this.zeros;
  }

  private addToLoop(frameMs: number): void {
    const isExtra = frameMs <= Math.min(extraFrame.ms, extraFrame.share * this.loopMs);
    if (isExtra && this.extras < maxExtrasPerLoop) return void this.extras++;
    // Several frames on end of no time at all are likelier to share a tick.
    const hasExtras = this.extras > 0 && frameMs > extraFrame.ms && this.zerosOnEnd < 2;
    this.loopedFrames = Math.max(this.loopedFrames + (hasExtras ? this.extras + 1 : -plainLoopWeight), 0);
    this.extras = 0;
    this.loopMs = frameMs;
  }

  private faultOfClock(): Warning | undefined {
    if (this.zeros < minZeroShare * this.frames && this.mostZerosOnEnd < surePatternFrames) return undefined;
    if (this.stoodStill) return clockWarnings.still;
    return this.shortestMs >= harmfulTickMs ? clockWarnings.coarse : clockWarnings.slightlyCoarse;
  }
}
