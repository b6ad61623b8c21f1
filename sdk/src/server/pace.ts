import { hitchFactor, hitchWindowFrames } from '../protocol/limits';
import { defaultTargetFps } from '../protocol/messages';

/** Sorting again for every frame would tell nothing new. */
const resortEveryFrames = 16;

/** What a game's recent frames say of its next one. */
export class Pace {
  private readonly budgetMs: number;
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
    return this.percentile(50);
  }

  /** A longer frame is a hitch. */
  get hitchMs(): number {
    return Math.max(this.budgetMs, hitchFactor * this.usualMs);
  }

  /** A frame that has run this long is past nearly all recent ones, and well on its way to being a hitch. */
  get lateMs(): number {
    const { hitchMs } = this;
    return Math.min(Math.max(1.15 * this.percentile(90), hitchMs / 2), hitchMs);
  }

  private percentile(percent: number): number {
    if (this.seen - this.sortedAt >= Math.min(resortEveryFrames, this.sortedAt)) {
      this.sortedMs = this.recentMs.slice(0, Math.min(this.seen, hitchWindowFrames)).sort();
      this.sortedAt = this.seen;
    }
    return this.sortedMs[Math.ceil((this.sortedMs.length * percent) / 100) - 1] ?? this.budgetMs;
  }
}
