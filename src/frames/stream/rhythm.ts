import { clockWarnings, harmfulTickMs, type Warning } from './clockWarnings';

/** An extra frame takes at most this long, and at most this share of the real one. */
const maxExtraMs = 0.5;
const maxExtraShare = 0.05;
const maxExtrasPerLoop = 5;

/** A pattern must hold for this many frames if that is half the run, and for the second number otherwise. */
const minPatternFrames = 48;
const surePatternFrames = 600;

const minStillFrames = 8;

/** Watches frame times, in ms, for faults that agree with the clock: its own, and those of how it is read. */
export class Rhythm {
  private frames = 0;
  private loopMs = 0;
  private extras = 0;
  private extrasBefore = 0;
  /** Frames on end in loops with the same number of extras. */
  private loopedFrames = 0;
  /** A stretch that began with a frame of no time, and in which at least a quarter have been such. */
  private stretch = { frames: 0, zeros: 0, ticks: 0, tickMs: Infinity };

  constructor(private readonly onExtras: Warning) {}

  add(frameMs: number): Warning | undefined {
    this.frames++;
    if (frameMs === 0 || this.stretch.frames > 0) this.addToStretch(frameMs);
    this.addToLoop(frameMs);
    if (this.isLasting(this.loopedFrames)) return this.onExtras;
    // A clock that seems to have stopped may be one that ticks only once a second.
    return this.stretch.frames >= surePatternFrames ||
      (this.stretch.ticks > 2 && this.isLasting(this.stretch.frames / 2))
      ? this.faultOfClock()
      : undefined;
  }

  /** At the end of a run there is no more evidence to wait for. */
  end(): Warning | undefined {
    const { frames, zeros } = this.stretch;
    return zeros >= Math.min(minStillFrames, this.frames) && 2 * frames > this.frames
      ? this.faultOfClock()
      : undefined;
  }

  private addToStretch(frameMs: number): void {
    const { stretch } = this;
    stretch.frames++;
    if (frameMs === 0) return void stretch.zeros++;
    stretch.ticks++;
    stretch.tickMs = Math.min(stretch.tickMs, frameMs);
    if (4 * stretch.zeros < stretch.frames)
      this.stretch = { frames: 0, zeros: 0, ticks: 0, tickMs: Infinity };
  }

  private addToLoop(frameMs: number): void {
    if (frameMs <= Math.min(maxExtraMs, maxExtraShare * this.loopMs) && this.extras < maxExtrasPerLoop) {
      return void this.extras++;
    }
    const { extras, stretch } = this;
    // Several frames on end of no time at all are likelier to share a tick.
    const isLoop =
      extras > 0 && frameMs > maxExtraMs && (extras === 1 || 2 * stretch.zeros <= stretch.frames);
    this.loopedFrames = isLoop && extras === this.extrasBefore ? this.loopedFrames + extras + 1 : 0;
    this.extrasBefore = extras;
    this.extras = 0;
    this.loopMs = frameMs;
  }

  private isLasting(frames: number): boolean {
    return frames >= minPatternFrames && (2 * frames >= this.frames || frames >= surePatternFrames);
  }

  private faultOfClock(): Warning {
    const { ticks, tickMs } = this.stretch;
    if (ticks === 0) return clockWarnings.still;
    return tickMs >= harmfulTickMs ? clockWarnings.coarse : clockWarnings.slightlyCoarse;
  }
}
