import type { Feed } from '../feed';
import type { Present } from './present';

const judgedFrames = 32;

/** A present this much sooner after the last than the screen changed is part of a burst. */
const burstShare = 0.25;

const note =
  'Frames are presented in bursts and shown evenly, as generated frames are, so the frame times are those ' +
  'between changes of the screen. The FPS counts any generated frames.';

/**
 * DLSS presents a frame and those generated from it together, and the driver spaces them out. No column tells
 * them apart, so once presents come in bursts while the screen changes evenly, the screen's times are used.
 */
export class DisplayPacing {
  private held: Present[] = [];
  private isByDisplay = false;
  /** Keeps the timestamps in step with the screen's times, so that only rows that are missing disagree. */
  private shiftMs = 0;

  constructor(
    private readonly feed: Feed,
    private readonly emit: (frame: Present) => void,
  ) {}

  add(frame: Present): void {
    const { held } = this;
    if (this.isByDisplay) return this.emitByDisplay(frame);
    // The long frame that leads a burst must still be here when the burst is seen.
    if (held.length === 1 && !isInBurst(frame)) {
      this.emit(held[0]);
      held[0] = frame;
    } else if (held.push(frame) === judgedFrames) this.flush();
  }

  flush(): void {
    const { held } = this;
    this.held = [];
    if (isPacedByDisplay(held)) {
      this.isByDisplay = true;
      this.feed.warn(note);
    }
    for (const frame of held) {
      if (this.isByDisplay) this.emitByDisplay(frame);
      else this.emit(frame);
    }
  }

  /** The time of a frame that was never shown is in that of the next. */
  private emitByDisplay(frame: Present): void {
    const hasOwnTime = frame.shown > 1 || (frame.shown === 1 && !(frame.displayMs > 0));
    const frameMs = hasOwnTime ? frame.frameMs : frame.displayMs || 0;
    this.shiftMs += frameMs - frame.frameMs;
    if (frameMs > 0) this.emit({ ...frame, frameMs, clockMs: frame.clockMs + this.shiftMs });
  }
}

function isInBurst({ frameMs, displayMs }: Present): boolean {
  return frameMs < burstShare * displayMs;
}

function isPacedByDisplay(frames: readonly Present[]): boolean {
  const shown = frames.filter((frame) => frame.shown === 1 && frame.displayMs > 0);
  if (shown.length < Math.max(0.9 * frames.length, judgedFrames / 4)) return false;
  const unevenness = (key: 'frameMs' | 'displayMs') =>
    shown.slice(1).reduce((sum, frame, index) => sum + Math.abs(frame[key] - shown[index][key]), 0);
  return (
    shown.filter(isInBurst).length >= shown.length / 4 && unevenness('displayMs') < unevenness('frameMs') / 2
  );
}
