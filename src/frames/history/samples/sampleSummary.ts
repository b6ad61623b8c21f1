import { overlapMs, type Range } from '../../range';
import { type ByKind, FrameCutter, goodKind, type JudgedFrames, kinds } from './frameKinds';
import type { StackPool } from './stackPool';
import type { StackSum, StackTotals } from './stackSum';

/** What the stacks of a stretch of time weighed, where the moment of each sample is not known, or no longer kept. */
export class SampleSummary implements Range {
  readonly fromMs: number;
  readonly toMs: number;
  private totals: StackTotals;

  /** Unless `isSorted`, all of `sum` is under good frames, and is shared among the kinds once the frames have come. */
  constructor(
    range: Range,
    sum: StackSum,
    private readonly pool: StackPool,
    private isSorted = true,
  ) {
    ({ fromMs: this.fromMs, toMs: this.toMs } = range);
    this.totals = sum.toTotals();
    for (const stack of this.totals.stacks) pool.hold(stack, 'summary');
  }

  get stackCount(): number {
    return this.totals.stacks.length;
  }

  /** Without the stacks themselves, which the pool counts. */
  get bytes(): number {
    return 400 + 20 * this.stackCount;
  }

  release(): void {
    this.pool.release(this.totals.stacks, 'summary');
  }

  /** The part of the summary that is taken to lie in `range`, from 0 to 1. */
  shareIn(range: Range, frames: JudgedFrames): number {
    const untilMs = Math.min(this.toMs, frames.runAt(this.fromMs)?.range.toMs ?? Infinity);
    return untilMs > this.fromMs
      ? overlapMs({ fromMs: this.fromMs, toMs: untilMs }, range) / (untilMs - this.fromMs)
      : 0;
  }

  totalsBy(frames: JudgedFrames): StackTotals {
    if (this.isSorted) return this.totals;
    const sorted = this.sharedAmongKinds(frames);
    if (frames.all.toMs >= this.toMs) [this.totals, this.isSorted] = [sorted, true];
    return sorted;
  }

  private sharedAmongKinds(frames: JudgedFrames): StackTotals {
    const [covered, coveredMs]: ByKind[] = [
      [0, 0, 0],
      [0, 0, 0],
    ];
    const untilMs = Math.min(this.toMs, frames.runAt(this.fromMs)?.range.toMs ?? Infinity);
    new FrameCutter(frames, this.fromMs).cut(this.fromMs, untilMs, (kind, fromMs, toMs, frameShare) => {
      covered[kind] += frameShare;
      coveredMs[kind] += toMs - fromMs;
    });
    const allMs = coveredMs[0] + coveredMs[1] + coveredMs[2] || 1;
    const { stacks, weights } = this.totals;
    const shared = weights.map(
      (_, at) => (weights[at - (at % kinds) + goodKind] * coveredMs[at % kinds]) / allMs,
    );
    return { stacks, weights: shared, frames: covered };
  }
}
