import type { Site } from '../../../../protocol/messages';
import { type ByKind, kinds } from './frameKinds';
import type { PooledStack } from './stackPool';

/** Stacks and what they weigh, in the compact form that blocks and summaries keep. */
export interface StackTotals {
  readonly stacks: readonly PooledStack[];
  /** The weight of stack `s` in frames of kind `k` is at `kinds * s + k`. */
  readonly weights: Float32Array | Float64Array;
  /** Laid out as `weights` is. Only a sender that times its code counts calls. */
  readonly counts?: Float32Array | Float64Array;
  /** How many frames of each kind the samples cover, parts of frames included. */
  readonly frames: Readonly<ByKind>;
}

export interface WeighedStack {
  /** Innermost first, and empty for a thread that was idle. Equal stacks share one array. */
  calls: readonly Site[];
  /** In ms, or in bytes for allocations. */
  weights: ByKind;
  /** How often the innermost function was called, from a sender that counts calls. */
  counts?: ByKind;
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
  readonly entries = new Map<PooledStack, WeighedStack>();
  readonly frames: ByKind = [0, 0, 0];

  add({ stacks, weights, counts, frames }: StackTotals, share = 1): this {
    for (let index = 0, at = 0; at < weights.length; index++, at += kinds) {
      for (let kind = 0; kind < kinds; kind++) {
        const count = counts ? counts[at + kind] : 0;
        if (weights[at + kind] > 0 || count > 0)
          this.addTo(stacks[index], kind, share * weights[at + kind], share * count);
      }
    }
    frames.forEach((count, kind) => (this.frames[kind] += share * count));
    return this;
  }

  addTo(stack: PooledStack, kind: number, weight: number, count = 0): void {
    let entry = this.entries.get(stack);
    if (!entry) this.entries.set(stack, (entry = { calls: stack.calls, weights: [0, 0, 0] }));
    entry.weights[kind] += weight;
    if (count > 0) (entry.counts ??= [0, 0, 0])[kind] += count;
  }

  toTotals(): StackTotals {
    const entries = [...this.entries.values()];
    const weights = Float32Array.from(entries.flatMap((entry) => entry.weights));
    const counts = entries.some((entry) => entry.counts)
      ? Float32Array.from(entries.flatMap((entry) => entry.counts ?? [0, 0, 0]))
      : undefined;
    return { stacks: [...this.entries.keys()], weights, counts, frames: this.frames };
  }
}
