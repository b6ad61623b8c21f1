/** Keeps the samples of all threads together within one limit on memory. */
import { FrameCutter, hitchKind, type JudgedFrames } from './frameKinds';
import { SampleBlock } from './sampleBlock';
import type { Samples } from './samples';
import { SampleSummary } from './sampleSummary';
import { type SampleLoss, simplified } from './simplify';
import type { StackPool } from './stackPool';
import { StackSum } from './stackSum';

/** The shares of the limit that summaries, and the single samples of old hitches, may take before they give way. */
const summaryShare = 1 / 2;
const hitchShare = 1 / 16;

/** A summary with no more stacks than this loses nothing when it is joined to its neighbour. */
const smallSummaryStacks = 512;

/** One step of making room. Each step leaves the self time of every function as it was, until only `functions` is left. */
export type Compaction = 'moments' | SampleLoss;

export class Compactor {
  constructor(
    private readonly frames: JudgedFrames,
    private readonly pool: StackPool,
    private readonly onLoss: (loss: Compaction) => void,
  ) {}

  bytesOf(stores: readonly Samples[]): number {
    return this.pool.bytes + sumOver(stores, ({ blocks, summaries }) => bytesIn(blocks) + bytesIn(summaries));
  }

  shrink(stores: readonly Samples[], maxBytes: number): void {
    while (this.bytesOf(stores) > maxBytes) {
      const summaryBytes = this.pool.summarisedBytes + sumOver(stores, ({ summaries }) => bytesIn(summaries));
      const hasShrunk =
        (summaryBytes > summaryShare * maxBytes && this.joinSummaries(stores)) ||
        this.summariseBlock(stores, maxBytes, 1) ||
        this.joinSummaries(stores) ||
        this.halveSummary(stores) ||
        this.summariseBlock(stores, maxBytes, 0);
      if (!hasShrunk) return;
    }
  }

  /** Turns the oldest block into a summary, but for the samples of its hitches. Each store's `spared` newest blocks stay. */
  private summariseBlock(stores: readonly Samples[], maxBytes: number, spared: number): boolean {
    const all = stores.flatMap((store) =>
      store.blocks.slice(0, store.blocks.length - spared).map((block) => ({ store, block })),
    );
    const ofHitches = all.filter(({ block }) => block.hasOnlyHitches);
    const others = all.filter(({ block }) => !block.hasOnlyHitches);
    const hasTooManyHitches = bytesIn(ofHitches.map(({ block }) => block)) > hitchShare * maxBytes;
    const oldest = leastOf(
      hasTooManyHitches || others.length === 0 ? ofHitches : others,
      (it) => it.block.fromMs,
    );
    if (!oldest) return false;

    const { store, block } = oldest;
    const sum = new StackSum();
    const hitches = new SampleBlock(block.fromMs, this.pool, block.intervalMs);
    const cutter = new FrameCutter(this.frames, block.fromMs);
    const range = { fromMs: Infinity, toMs: -Infinity };
    block.each(block, (stack, beginMs, endMs) =>
      cutter.cut(beginMs, endMs, (kind, fromMs, toMs, frameShare) => {
        if (kind === hitchKind && !block.hasOnlyHitches) {
          hitches.skip(fromMs, false);
          return stack ? hitches.extend(stack, toMs) : hitches.skip(toMs, true);
        }
        if (stack) sum.of(stack)[kind] += toMs - fromMs;
        sum.frames[kind] += frameShare;
        range.fromMs = Math.min(range.fromMs, fromMs);
        range.toMs = toMs;
      }),
    );
    hitches.seal();
    hitches.hasOnlyHitches = true;
    if (range.toMs > range.fromMs) store.replaceSummaries([], new SampleSummary(range, sum, this.pool));
    store.replaceBlock(block, hitches.toMs > hitches.fromMs ? hitches : undefined);
    this.onLoss('moments');
    return true;
  }

  /** Joins the two neighbours, in one run, that together span the least time. */
  private joinSummaries(stores: readonly Samples[]): boolean {
    const pairs = stores.flatMap((store) => {
      const runs = store.summaries.map(({ fromMs }) => this.frames.runAt(fromMs));
      return store.summaries.flatMap((second, at) => {
        const first = store.summaries[at - 1];
        if (at === 0 || runs[at] !== runs[at - 1]) return [];
        return { store, first, second, fromMs: first.fromMs, toMs: Math.max(first.toMs, second.toMs) };
      });
    });
    const pair = leastOf(pairs, ({ fromMs, toMs }) => toMs - fromMs);
    if (!pair) return false;
    const { store, first, second } = pair;
    const sum = new StackSum().add(first.totalsBy(this.frames)).add(second.totalsBy(this.frames));
    const maxStacks = Math.max(0.75 * (first.stackCount + second.stackCount), smallSummaryStacks);
    const smaller = simplified(sum, this.pool, { maxStacks, worstLoss: 'callers' });
    store.replaceSummaries([first, second], new SampleSummary(pair, smaller.sum, this.pool));
    if (smaller.loss) this.onLoss(smaller.loss);
    return true;
  }

  /** The last resort, when each run of each thread is down to one summary. Earlier runs give way before the latest. */
  private halveSummary(stores: readonly Samples[]): boolean {
    const latestFromMs = this.frames.runAt(Infinity)?.range.fromMs ?? 0;
    const all = stores.flatMap((store) =>
      store.summaries.filter(({ stackCount }) => stackCount > 8).map((summary) => ({ store, summary })),
    );
    const earlier = all.filter(({ summary }) => summary.fromMs < latestFromMs);
    const largest = leastOf(earlier.length > 0 ? earlier : all, ({ summary }) => -summary.stackCount);
    if (!largest) return false;
    const { store, summary } = largest;
    const sum = new StackSum().add(summary.totalsBy(this.frames));
    const maxStacks = Math.floor(summary.stackCount / 2);
    const smaller = simplified(sum, this.pool, { maxStacks, worstLoss: 'functions' });
    store.replaceSummaries([summary], new SampleSummary(summary, smaller.sum, this.pool));
    if (smaller.loss) this.onLoss(smaller.loss);
    return true;
  }
}

function bytesIn(parts: readonly { bytes: number }[]): number {
  return sumOver(parts, ({ bytes }) => bytes);
}

function sumOver<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0);
}

function leastOf<Item>(items: readonly Item[], valueOf: (item: Item) => number): Item | undefined {
  return items.reduce<Item | undefined>(
    (least, item) => (least && valueOf(least) <= valueOf(item) ? least : item),
    undefined,
  );
}
