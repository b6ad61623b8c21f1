import { maxBlockSamples } from '../../limits';
import type { Range } from '../../range';
import { firstWhere } from '../../search';
import { type ByKind, FrameCutter, type JudgedFrames, kinds } from './frameKinds';
import type { PooledStack, StackPool } from './stackPool';
import type { StackTotals } from './stackSum';

/** In place of a stack, for time in which nothing was sampling. */
const notSampled = 0xffff;

/** In place of a stack, for time in which the sampler ran but the thread had no core. Its frame counts as covered. */
const offCore = 0xfffe;

/** A block is closed after this long, since a range that cuts it must go through its samples one by one. */
const blockMs = 20_000;

/** Samples that are closer than this touch. */
export const roundingMs = 0.001;

/** `count` is how many calls the sample stands for, or 0. A sample with a count may have no length. */
export type SampleVisitor<Stack> = (stack: Stack, fromMs: number, toMs: number, count: number) => void;

/** The single samples of one thread, over one stretch of one run. */
export class SampleBlock implements Range {
  toMs: number;
  readonly stacks: PooledStack[] = [];
  /** The time that was sampled, and the most processor time that the game can have used in it. */
  sampledMs = 0;
  cpuMs = 0;
  /** Set when all but the samples of hitches have gone to a summary. */
  hasOnlyHitches = false;
  private length = 0;
  /** Of each sample: its place in `stacks`, and its end counted from `fromMs`. It begins where the one before ends. */
  private stackIndexes = new Uint16Array(64);
  private ends = new Float32Array(64);
  /** How many calls each sample stands for, once any has said. */
  private counts?: Float32Array;
  /** Absent once the block is sealed. */
  private indexOfStack? = new Map<PooledStack, number>();
  private wholeTotals?: StackTotals;

  constructor(
    readonly fromMs: number,
    private readonly pool: StackPool,
    /** The `interval` of the messages that filled the block, if they gave one. */
    readonly intervalMs: number | undefined,
  ) {
    this.toMs = fromMs;
  }

  /** Without the stacks themselves, which the pool counts. */
  get bytes(): number {
    return (
      600 + (this.counts ? 10 : 6) * this.ends.length + (this.indexOfStack ? 60 : 20) * this.stacks.length
    );
  }

  hasRoomAt(ms: number): boolean {
    return !!this.indexOfStack && this.length < maxBlockSamples && ms - this.fromMs < blockMs;
  }

  /** Adds a sample that lasts from the block's end so far. */
  extend(stack: PooledStack, toMs: number, count = 0): void {
    let index = this.indexOfStack?.get(stack);
    if (index === undefined) {
      this.indexOfStack?.set(stack, (index = this.stacks.push(stack) - 1));
      this.pool.hold(stack, 'block');
    }
    this.append(index ?? notSampled, toMs, count);
  }

  /** Leaves the time up to `toMs` without a sample. */
  skip(toMs: number, wasOffCore: boolean): void {
    if (toMs - this.toMs > roundingMs) this.append(wasOffCore ? offCore : notSampled, toMs);
  }

  seal(): void {
    if (!this.indexOfStack) return;
    this.indexOfStack = undefined;
    this.resize(this.length);
  }

  /** Disregards the samples after `ms`. */
  cutAt(ms: number): void {
    this.seal();
    this.toMs = Math.max(this.fromMs, Math.min(this.toMs, ms));
    this.forgetTotals();
  }

  forgetTotals(): void {
    this.wholeTotals = undefined;
  }

  /** Visits the part of each sample that lies in `range`. Time off a core is visited with no stack. */
  each(range: Range, visit: SampleVisitor<PooledStack | undefined>): void {
    this.eachIndex(range, (index, fromMs, toMs, count) => visit(this.stacks.at(index), fromMs, toMs, count));
  }

  /** Adds up the samples in `range`. The totals of the whole block are worked out once. */
  totalsIn(range: Range, frames: JudgedFrames): StackTotals {
    const covers = ({ fromMs, toMs }: Range) =>
      fromMs <= this.fromMs + roundingMs && this.toMs - roundingMs <= toMs;
    if (this.indexOfStack || !covers(range) || !covers(frames.all)) return this.addUp(range, frames);
    if (!this.wholeTotals) {
      const totals = this.addUp(this, frames);
      this.wholeTotals = { ...totals, weights: Float32Array.from(totals.weights) };
    }
    return this.wholeTotals;
  }

  private addUp(range: Range, frames: JudgedFrames): StackTotals {
    const weights = new Float64Array(kinds * this.stacks.length);
    const covered: ByKind = [0, 0, 0];
    const cutter = new FrameCutter(frames, Math.max(range.fromMs, this.fromMs));
    let stackIndex = 0;
    const addPiece = (kind: number, fromMs: number, toMs: number, frameShare: number) => {
      if (stackIndex !== offCore) weights[kinds * stackIndex + kind] += toMs - fromMs;
      covered[kind] += frameShare;
    };
    const counts = this.counts && new Float32Array(weights.length);
    this.eachIndex(range, (index, fromMs, toMs, count) => {
      stackIndex = index;
      const kind = count > 0 ? cutter.kindAt(countedAtMs(fromMs, toMs)) : undefined;
      if (counts && kind !== undefined) counts[kinds * index + kind] += count;
      cutter.cut(fromMs, toMs, addPiece);
    });
    return { stacks: this.stacks, weights, counts, frames: covered };
  }

  private eachIndex(range: Range, visit: SampleVisitor<number>): void {
    const { stackIndexes, ends, counts, fromMs, length } = this;
    const untilMs = Math.min(range.toMs, this.toMs);
    let at = firstWhere(0, length, (i) => fromMs + ends[i] > range.fromMs);
    for (let beginMs = Math.max(range.fromMs, fromMs); at < length && beginMs < untilMs; at++) {
      const endMs = Math.min(fromMs + ends[at], untilMs);
      // Of two ranges that cut a sample, the one with its middle has its calls.
      const middleMs = fromMs + ((at > 0 ? ends[at - 1] : 0) + ends[at]) / 2;
      const count = counts && middleMs >= range.fromMs && middleMs <= untilMs ? counts[at] : 0;
      if (stackIndexes[at] !== notSampled && (endMs > beginMs || count > 0))
        visit(stackIndexes[at], beginMs, endMs, count);
      beginMs = endMs;
    }
  }

  private append(index: number, toMs: number, count = 0): void {
    if (count > 0) this.counts ??= new Float32Array(this.ends.length);
    if (this.length === 0 || this.stackIndexes[this.length - 1] !== index || this.counts) {
      if (this.length === this.ends.length) this.resize(2 * this.length);
      this.stackIndexes[this.length++] = index;
    }
    this.ends[this.length - 1] = toMs - this.fromMs;
    if (this.counts) this.counts[this.length - 1] = count;
    this.toMs = toMs;
  }

  private resize(capacity: number): void {
    const { stackIndexes, ends, counts, length } = this;
    if (counts) (this.counts = new Float32Array(capacity)).set(counts.subarray(0, length));
    (this.stackIndexes = new Uint16Array(capacity)).set(stackIndexes.subarray(0, length));
    (this.ends = new Float32Array(capacity)).set(ends.subarray(0, length));
  }
}

/** Rounding may start a sample just before its frame does, so its calls are counted a little way into it. */
export function countedAtMs(fromMs: number, toMs: number): number {
  return Math.min((fromMs + toMs) / 2, fromMs + 0.2);
}
