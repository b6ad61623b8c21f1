import { hitchFactor, hitchWindowFrames } from '../../../protocol/limits';
import { defaultTargetFps } from '../../../protocol/messages';

/** Sorting again for every frame would tell nothing new. */
const resortEveryFrames = 16;

/** What a game's recent frames say of its next one. */
export class Pace {
  readonly budgetMs: number;
  private readonly recentMs = new Float64Array(hitchWindowFrames);
  private seen = 0;
  private sortedMs = new Float64Array();
  private sortedAt = 0;

  constructor(targetFps = defaultTargetFps) {
    this.budgetMs = 1000 / targetFps;
  }

  add(frameMs: number): void {
    this.recentMs[this.seen++ % hitchWindowFrames] = frameMs;
  }

  get usualMs(): number {
    if (this.seen - this.sortedAt >= Math.min(resortEveryFrames, this.sortedAt)) {
      this.sortedMs = this.recentMs.slice(0, Math.min(this.seen, hitchWindowFrames)).sort();
      this.sortedAt = this.seen;
    }
    return this.sortedMs[Math.ceil(this.sortedMs.length / 2) - 1] ?? this.budgetMs;
  }

  /** A longer frame is a hitch. */
  get hitchMs(): number {
    return Math.max(this.budgetMs, hitchFactor * this.usualMs);
  }

  /** A longer frame may be a hitch to a viewer, whose median and budget can differ from ours. */
  get lateMs(): number {
    return Math.max(this.budgetMs / 2, 0.9 * hitchFactor * this.usualMs);
  }
}
