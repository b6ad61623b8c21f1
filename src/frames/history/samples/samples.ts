import { type Site, waitingName } from '../../../../protocol/messages';
import type { Sample } from '../../../../protocol/profile';
import { overlapMs, type Range } from '../../range';
import { median } from '../../search';
import { runAtOnce, type Sliced } from '../../sliced';
import { type ByKind, goodKind, type JudgedFrames } from './frameKinds';
import { roundingMs, SampleBlock, type SampleVisitor } from './sampleBlock';
import { SampleSummary } from './sampleSummary';
import type { StackPool } from './stackPool';
import { StackSum, type StackSums, type StackTotals } from './stackSum';

/** A sender that gives an interval leaves out time with no core. A longer hole than this means that sampling was off. */
const maxOffCoreMs = 1000;

/** Sums are rough once this share of their time is a summary's, cut by the range. */
const roughShare = 0.03;

/**
 * The stack samples of one thread, or the allocations, over all runs. Recent samples are kept one by one, in blocks.
 * Older ones, and allocations, are kept as summaries. Times are in ms.
 */
export class Samples {
  /** Both lists are in order of time. They are replaced and never shortened, so a reader may pause in the middle of one. */
  blocks: SampleBlock[] = [];
  summaries: SampleSummary[] = [];
  /** The time that one sample of running code stands for, in the latest message. It is 0 if the code was timed. */
  intervalMs = 0;

  constructor(
    private readonly frames: JudgedFrames,
    private readonly pool: StackPool,
    readonly unit: 'ms' | 'bytes' = 'ms',
  ) {}

  /** Where the samples so far end. */
  get endMs(): number {
    return Math.max(this.blocks.at(-1)?.toMs ?? -Infinity, this.summaries.at(-1)?.toMs ?? -Infinity);
  }

  /** Whether anything was sampled in `range`. */
  has(range: Range): boolean {
    const overlaps = (part: Range) => overlapMs(part, range) > 0;
    return this.blocks.some(overlaps) || this.summaries.some(overlaps);
  }

  /**
   * Visits the part of each single sample that lies in `range`, in order. Neighbours with one stack come as one sample.
   * `calls` has the innermost first, is empty for an idle thread, and is the same array for equal stacks.
   */
  each(range: Range, visit: SampleVisitor<readonly Site[]>): void {
    for (const block of this.blocks) {
      if (overlapMs(block, range) > 0)
        block.each(range, (stack, fromMs, toMs, count) => stack && visit(stack.calls, fromMs, toMs, count));
    }
  }

  /** Each different stack in `range`, with its weight in each kind of frame. Time in a gap does not count. */
  stacksIn(range: Range): StackSums {
    return runAtOnce(this.slicedStacksIn(range));
  }

  *slicedStacksIn(range: Range): Sliced<StackSums> {
    const { blocks, summaries, frames } = this;
    const sum = new StackSum();
    let estimatedMs = 0;
    for (const summary of summaries) {
      const share = overlapMs(summary, range) > 0 ? summary.shareIn(range, frames) : 0;
      if (share === 0) continue;
      sum.add(summary.totalsBy(frames), share);
      estimatedMs += Math.min(share, 1 - share) * (summary.toMs - summary.fromMs);
      yield;
    }
    for (const block of blocks) {
      if (overlapMs(block, range) === 0) continue;
      sum.add(block.totalsIn(range, frames));
      yield;
    }
    const stacks = [...sum.entries.values()];
    return { stacks, frames: sum.frames, isRough: estimatedMs > roughShare * overlapMs(range, frames.all) };
  }

  /** How many frames of each kind the samples in `range` cover. */
  framesIn(range: Range): ByKind {
    const { frames } = this;
    const covered: ByKind = [0, 0, 0];
    const add = (totals: StackTotals, share = 1) =>
      totals.frames.forEach((count, kind) => (covered[kind] += share * count));
    for (const summary of this.summaries) add(summary.totalsBy(frames), summary.shareIn(range, frames));
    for (const block of this.blocks) if (overlapMs(block, range) > 0) add(block.totalsIn(range, frames));
    return covered;
  }

  /** At most this share of one core was used while `range` was sampled, by the `load` of its messages. */
  loadIn(range: Range): number {
    let [cpuMs, sampledMs] = [0, 0];
    for (const block of this.blocks) {
      const share = overlapMs(block, range) / (block.toMs - block.fromMs) || 0;
      cpuMs += share * block.cpuMs;
      sampledMs += share * block.sampledMs;
    }
    return sampledMs > 0 ? cpuMs / sampledMs : 1;
  }

  /** `samples` are in order, and all lie in the run that began at `runFromMs`. Gives the time that came too late to keep. */
  add(samples: readonly Sample[], runFromMs: number, { load = 1, intervalMs }: SampleFacts): number {
    let block = this.blocks.at(-1);
    if (block && block.fromMs < runFromMs) block = undefined;
    const find = this.pool.finder();
    let lateMs = 0;
    for (const { when, duration, calls, count } of samples) {
      const toMs = when + duration;
      const fromMs = Math.max(when, runFromMs, block?.toMs ?? -Infinity);
      lateMs += Math.max(Math.min(fromMs, toMs) - Math.max(when, runFromMs), 0);
      if (toMs <= fromMs && !(count && fromMs - toMs < roundingMs)) continue;
      const wasOffCore = intervalMs !== undefined && fromMs - (block?.toMs ?? -Infinity) <= maxOffCoreMs;
      if (!block?.hasRoomAt(fromMs) || (block.intervalMs === undefined) !== (intervalMs === undefined))
        block = this.openBlock(block && wasOffCore ? block.toMs : fromMs, intervalMs);
      block.skip(fromMs, wasOffCore);
      block.extend(find(calls), Math.max(toMs, fromMs), count);
      block.sampledMs += duration;
      block.cpuMs += load * duration;
    }
    this.intervalMs = intervalMs ?? medianRunningMs(samples) ?? this.intervalMs;
    return lateMs;
  }

  /**
   * Adds stacks whose `duration` is only a weight, somewhere in `range`. With `sorted` they all fell in frames of
   * one kind, and without it they are shared among the frames of the range by time.
   */
  addSums(range: Range, samples: readonly Sample[], sorted?: { kind: number; frames: number }): void {
    const sum = new StackSum();
    const find = this.pool.finder();
    for (const { calls, duration, count } of samples)
      sum.addTo(find(calls), sorted?.kind ?? goodKind, duration, count);
    if (sorted) sum.frames[sorted.kind] = sorted.frames;
    this.replaceSummaries([], new SampleSummary(range, sum, this.pool, !!sorted));
  }

  replaceSummaries(old: readonly SampleSummary[], added?: SampleSummary): void {
    const kept = this.summaries.filter((summary) => !old.includes(summary));
    if (added) kept.splice(kept.findLastIndex(({ fromMs }) => fromMs <= added.fromMs) + 1, 0, added);
    this.summaries = kept;
    for (const summary of old) summary.release();
  }

  replaceBlock(old: SampleBlock, added?: SampleBlock): void {
    this.blocks = this.blocks.flatMap((block) => (block !== old ? block : (added ?? [])));
    this.pool.release(old.stacks, 'block');
  }

  /** Lets go of all that ends before `ms`. */
  forgetBefore(ms: number): void {
    while (this.blocks.length > 0 && this.blocks[0].toMs < ms) this.replaceBlock(this.blocks[0]);
    if (this.summaries.length > 0 && this.summaries[0].toMs < ms)
      this.replaceSummaries(this.summaries.filter(({ toMs }) => toMs < ms));
  }

  /** Samples that went on after a run's last frame must not be taken for those of the next run. */
  endRunAt(ms: number): void {
    for (const block of this.blocks.filter(({ toMs }) => toMs > ms)) {
      if (block.fromMs >= ms) this.replaceBlock(block);
      else block.cutAt(ms);
    }
    this.blocks.at(-1)?.seal();
  }

  private openBlock(fromMs: number, intervalMs: number | undefined): SampleBlock {
    const last = this.blocks.at(-1);
    last?.seal();
    // Adding the block up now spares the first reader from adding up an hour at once.
    last?.totalsIn(last, this.frames);
    const block = new SampleBlock(fromMs, this.pool, intervalMs);
    this.blocks = [...this.blocks, block];
    return block;
  }
}

export interface SampleFacts {
  /** The share of a core that the game used meanwhile, if that is known. */
  load?: number;
  intervalMs?: number;
}

function medianRunningMs(samples: readonly Sample[]): number | undefined {
  const running = samples.filter(({ calls }) => calls.length > 0 && calls[0].name !== waitingName);
  return running.length > 0 ? median(running.map(({ duration }) => duration)) : undefined;
}
