import { hitchFactor, hitchWindowFrames } from '../../../protocol/limits';

/** The half of the hitch rule that compares a frame with the median of the frames before it. */
export class SpikeDetector {
  private readonly recentMs = new Float64Array(hitchWindowFrames);
  private seen = 0;
  /** The shortest frame of this lap of the window and of the lap before. The median is at least the lesser. */
  private leastMs = Infinity;
  private leastBeforeMs = Infinity;

  /** Counts rather than sorts, since it runs for every frame. */
  isSpike(frameMs: number): boolean {
    if (frameMs <= hitchFactor * Math.min(this.leastMs, this.leastBeforeMs)) return false;
    const count = Math.min(this.seen, hitchWindowFrames);
    let mayBeClose = count - Math.ceil(count / 2);
    for (let i = 0; i < count; i++) {
      if (frameMs <= hitchFactor * this.recentMs[i] && --mayBeClose < 0) return false;
    }
    return true;
  }

  add(frameMs: number): void {
    const slot = this.seen++ % hitchWindowFrames;
    if (slot === 0) this.leastBeforeMs = this.leastMs;
    this.leastMs = slot === 0 ? frameMs : Math.min(this.leastMs, frameMs);
    this.recentMs[slot] = frameMs;
  }
}
