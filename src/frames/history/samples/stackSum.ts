import type { Site } from '../../../../protocol/messages';
import { type ByKind, kinds } from './frameKinds';
import type { PooledStack } from './stackPool';

/** Stacks and what they weigh, in the compact form that blocks and summaries keep. */
export interface StackTotals {
  readonly stacks: readonly PooledStack[];
  /** The weight of stack `s` in frames of kind `k` is at `kinds * s + k`. */
  readonly weights: Float32Array | Float64Array;
  /** How many frames of each kind the samples cover, parts of frames included. */
  readonly frames: Readonly<ByKind>;
}

export interface WeighedStack {
  /** Innermost first, and empty for a thread that was idle. Equal stacks share one array. */
  calls: readonly Site[];
  /** In ms, or in bytes for allocations. */
  weights: ByKind;
}

/** What the samples of a range add up to. */
export interface StackSums {
  stacks: WeighedStack[];
  /** How many frames of each kind the samples cover, parts of frames included. */
  frames: ByKind;
  /** Whether the range cuts through samples that are kept only as sums, so that their share of it is an estimate. */
  isRough: boolean;
}

/** Adds up totals, stack by stack. */
export class StackSum {
  readonly weights = new Map<PooledStack, ByKind>();
  readonly frames: ByKind = [0, 0, 0];

  add({ stacks, weights, frames }: StackTotals, share = 1): this {
    for (let index = 0, at = 0; at < weights.length; index++, at += kinds) {
      if (weights[at] + weights[at + 1] + weights[at + 2] === 0) continue;
      const sum = this.of(stacks[index]);
      for (let kind = 0; kind < kinds; kind++) sum[kind] += share * weights[at + kind];
    }
    frames.forEach((count, kind) => (this.frames[kind] += share * count));
    return this;
  }

  /** The weights of `stack` so far, which the caller may add to. */
  of(stack: PooledStack): ByKind {
    let sum = this.weights.get(stack);
    if (!sum) this.weights.set(stack, (sum = [0, 0, 0]));
    return sum;
  }

  toTotals(): StackTotals {
    const weights = new Float32Array(kinds * this.weights.size);
    let at = 0;
    for (const sum of this.weights.values()) weights.set(sum, kinds * at++);
    return { stacks: [...this.weights.keys()], weights, frames: this.frames };
  }
}
