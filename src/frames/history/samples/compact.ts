/** Keeps the samples of all threads together within one limit on memory. */
import { FrameCutter, hitchKind, type JudgedFrames } from './frameKinds';
import { countedAtMs, SampleBlock } from './sampleBlock';
import type { Samples } from './samples';
import { SampleSummary } from './sampleSummary';
import { type SampleLoss, simplified } from './simplify';
import type { StackPool } from './stackPool';
import { StackSum } from './stackSum';

/** Summaries give up callers and join once they take the first share of the limit, and give up more at the second. */
const summaryShares = { gentle: 1 / 2, harsh: 3 / 4 };

/** The share of the limit that the single samples of old hitches may take. */
const hitchShare = 1 / 16;

/** A summary with no more stacks than this is not worth making smaller. */
const fewStacks = 8;

/** What making room has given up. `moments` is when each sample was taken. Only `functions` changes a self time. */
export type Compaction = 'moments' | SampleLoss;

export class Compactor {
  /** Summaries that giving up more callers would hardly shrink. */
  private readonly shortest = new WeakSet<SampleSummary>();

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
      const listBytes = sumOver(stores, ({ summaries }) => bytesIn(summaries));
      const share = (this.pool.summarisedBytes + listBytes) / maxBytes;
      // Joining frees the lists of summaries that have the same stacks, and shortening frees the stacks themselves.
      const stacksWeighMore = this.pool.summarisedBytes > listBytes;
      const hasShrunk =
        (share > summaryShares.gentle &&
          ((stacksWeighMore && this.shortenSummary(stores)) || this.joinSummaries(stores))) ||
        (share > summaryShares.harsh && this.halveSummary(stores)) ||
        this.summariseBlock(stores, maxBytes, 1) ||
        this.summariseBlock(stores, maxBytes, 0) ||
        this.halveSummary(stores);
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
    const keepsSingly = (kind: number) => kind === hitchKind && !block.hasOnlyHitches;
    block.each(block, (stack, beginMs, endMs, count) => {
      const countedKind = count > 0 ? cutter.kindAt(countedAtMs(beginMs, endMs)) : undefined;
      if (stack && countedKind !== undefined) {
        if (!keepsSingly(countedKind)) sum.addTo(stack, countedKind, 0, count);
        else {
          hitches.skip(beginMs, false);
          return hitches.extend(stack, endMs, count);
        }
      }
      cutter.cut(beginMs, endMs, (kind, fromMs, toMs, frameShare) => {
        if (keepsSingly(kind)) {
          hitches.skip(fromMs, false);
          return stack ? hitches.extend(stack, toMs) : hitches.skip(toMs, true);
        }
        if (stack) sum.addTo(stack, kind, toMs - fromMs);
        sum.frames[kind] += frameShare;
        range.fromMs = Math.min(range.fromMs, fromMs);
        range.toMs = toMs;
      });
    });
    hitches.seal();
    hitches.hasOnlyHitches = true;
    if (range.toMs > range.fromMs) store.replaceSummaries([], new SampleSummary(range, sum, this.pool));
    store.replaceBlock(block, hitches.toMs > hitches.fromMs ? hitches : undefined);
    this.onLoss('moments');
    return true;
  }

  /** Joins the two neighbours, in one run, that span the least time for their age, so that recent ones stay finer. */
  private joinSummaries(stores: readonly Samples[]): boolean {
    const pairs = stores.flatMap((store) => {
      const runs = store.summaries.map(({ fromMs }) => this.frames.runAt(fromMs));
      return store.summaries.flatMap((second, at) => {
        const first = store.summaries[at - 1];
        if (at === 0 || runs[at] !== runs[at - 1]) return [];
        return { store, first, second, fromMs: first.fromMs, toMs: Math.max(first.toMs, second.toMs) };
      });
    });
    const nowMs = this.frames.all.toMs;
    const pair = leastOf(pairs, ({ fromMs, toMs }) => (toMs - fromMs) / Math.max(nowMs - fromMs, 1));
    if (!pair) return false;
    const { store, first, second } = pair;
    const sum = new StackSum().add(first.totalsBy(this.frames)).add(second.totalsBy(this.frames));
    store.replaceSummaries([first, second], new SampleSummary(pair, sum, this.pool));
    return true;
  }

  /** Takes the middle calls from the lighter stacks of the largest summary that still has some. */
  private shortenSummary(stores: readonly Samples[]): boolean {
    const candidates = summariesOf(stores).filter(({ summary }) => !this.shortest.has(summary));
    const largest = leastOf(candidates, ({ summary }) => -summary.stackCount);
    if (!largest) return false;
    const smaller = this.halve(largest, 'callers');
    if (smaller.stackCount > 0.75 * largest.summary.stackCount) this.shortest.add(smaller);
    return true;
  }

  /** The last resort, when each run of each thread is down to one summary. Earlier runs give way before the latest. */
  private halveSummary(stores: readonly Samples[]): boolean {
    const latestFromMs = this.frames.runAt(Infinity)?.range.fromMs ?? 0;
    const all = summariesOf(stores);
    const earlier = all.filter(({ summary }) => summary.fromMs < latestFromMs);
    const largest = leastOf(earlier.length > 0 ? earlier : all, ({ summary }) => -summary.stackCount);
    if (largest) this.shortest.add(this.halve(largest, 'functions'));
    return !!largest;
  }

  private halve({ store, summary }: HeldSummary, worstLoss: SampleLoss): SampleSummary {
    const whole = new StackSum().add(summary.totalsBy(this.frames));
    const { sum, loss } = simplified(whole, this.pool, { maxStacks: summary.stackCount >> 1, worstLoss });
    const smaller = new SampleSummary(summary, sum, this.pool);
    store.replaceSummaries([summary], smaller);
    if (loss) this.onLoss(loss);
    return smaller;
  }
}

interface HeldSummary {
  store: Samples;
  summary: SampleSummary;
}

/** The summaries that are worth making smaller. */
function summariesOf(stores: readonly Samples[]): HeldSummary[] {
  return stores.flatMap((store) =>
    store.summaries.filter(({ stackCount }) => stackCount > fewStacks).map((summary) => ({ store, summary })),
  );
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
