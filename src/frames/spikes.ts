import { hitchFactor, hitchWindowFrames } from '../../sdk/src/protocol/limits';

/** The half of the hitch rule that compares a frame with the median of the frames before it. */
export class SpikeDetector {
  private readonly recentMs = new Float64Array(hitchWindowFrames);
  private seen = 0;

  /** Counts rather than sorts, since it runs for every frame. */
  isSpike(frameMs: number): boolean {
    const count = Math.min(this.seen, hitchWindowFrames);
    let mayBeClose = count - Math.ceil(count / 2);
    for (let i = 0; i < count; i++) {
      if (frameMs <= hitchFactor * this.recentMs[i] && --mayBeClose < 0) return false;
    }
    return count > 0;
  }

  add(frameMs: number): void {
    this.recentMs[this.seen++ % hitchWindowFrames] = frameMs;
  }
}
