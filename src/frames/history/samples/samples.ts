import { maxProfileDepth } from '../../../../protocol/limits';
import type { Site } from '../../../../protocol/messages';
import type { Sample } from '../../../../protocol/profile';
import * as limits from '../../limits';
import { overlapMs, type Range } from '../../range';
import { Block, noSample, type Totals, waitingNode } from './block';
import { coarsen } from './coarsen';
import { SiteTable } from './siteTable';
import { type Frames, totalsOf } from './totals';

/** A block is closed after this long, since a range that cuts it must go through its samples one by one. */
const blockMs = 20_000;

/** A sender may be ahead of its frames by this much. More is a wild timestamp, which would shut out all that follow. */
const maxLeadMs = 10_000;

/** Samples that are closer than this touch. */
const roundingMs = 0.001;

/** The stack samples of every frame, in blocks of which the old ones grow coarser. Times are in ms. */
export class Samples {
  private readonly table = new SiteTable();
  private blocks: Block[] = [];

  constructor(
    private readonly frames: Frames,
    private readonly maxBytes: number,
  ) {}

  get sites(): readonly Site[] {
    return this.table.sites;
  }

  /** Where the samples so far end. */
  get endMs(): number {
    return this.blocks.at(-1)?.toMs ?? -Infinity;
  }

  /** `load` is the share of a core that the game used meanwhile, if that is known. */
  add(samples: readonly Sample[], load = 1): void {
    const nodes = new Map<readonly Site[], number>();
    const ids = new Map<Site, number>();
    const idOf = (site: Site) => ids.get(site) ?? (ids.set(site, this.table.idOf(site)).get(site) as number);
    const latestMs = this.frames.all.toMs + maxLeadMs;
    for (const { when, duration, calls } of samples) {
      const toMs = when + duration;
      if (toMs <= this.endMs || toMs > latestMs) continue;
      let block = this.blocks.at(-1);
      if (!block?.isOpen || isFull(block, when)) {
        block = this.openBlock(Math.max(when, this.endMs));
        nodes.clear();
      }
      const node = nodes.get(calls) ?? nodeOf(block, calls.map(idOf));
      nodes.set(calls, node);
      if (when - block.toMs > roundingMs) block.extend(noSample, when);
      block.extend(node, toMs);
      block.cpuMs += load * duration;
    }
  }

  /** The blocks that have some of `range`. Later samples do not change the list. */
  in(range: Range): Block[] {
    return this.blocks.filter((block) => overlapMs(block, range) > 0);
  }

  totals(block: Block, range: Range): Totals {
    const isWhole = range.fromMs <= block.fromMs + roundingMs && block.toMs - roundingMs <= range.toMs;
    if (!isWhole || block.isOpen || block.toMs > this.frames.all.toMs + roundingMs)
      return totalsOf(block, range, this.frames);
    if (!block.totals) {
      const { selfMs, frames } = totalsOf(block, block, this.frames);
      block.totals = { selfMs: Float32Array.from(selfMs), frames };
    }
    return block.totals;
  }

  /** Which frames are slow has changed. */
  rejudge(): void {
    for (const block of this.blocks) block.totals = undefined;
  }

  private openBlock(fromMs: number): Block {
    const last = this.blocks.at(-1);
    // Adding it up now spares the first reader from adding up an hour at once.
    if (last?.isOpen) this.totals(last.seal(), last);
    this.blocks = this.blocks.filter(({ toMs }) => toMs > this.frames.all.fromMs);
    while (this.blocks.length > 2 && this.isOverLimit()) this.coarsenOnce();
    const block = new Block(fromMs);
    this.blocks.push(block);
    return block;
  }

  private isOverLimit(): boolean {
    const sum = (of: (block: Block) => number) => this.blocks.reduce((total, block) => total + of(block), 0);
    return (
      sum(({ bytes }) => bytes) > this.maxBytes ||
      sum(({ parents }) => parents.length) > limits.maxProfileNodes
    );
  }

  /** The oldest pair of those that are finest, in the older half. The newer half stays as it came. */
  private coarsenOnce(): void {
    const { blocks } = this;
    const coarseness = (at: number) => blocks[at].coarseness + blocks[at + 1].coarseness;
    let best = 0;
    for (let at = 1; at < blocks.length / 2 - 1; at++) if (coarseness(at) < coarseness(best)) best = at;
    blocks.splice(
      best,
      2,
      coarsen(blocks.slice(best, best + 2).map((block) => [block, this.totals(block, block)])),
    );
  }
}

function nodeOf(block: Block, siteIds: number[]): number {
  return siteIds.reduceRight((parent, id) => block.childOf(parent, id), waitingNode);
}

function isFull(block: Block, nowMs: number): boolean {
  const hasNodes = block.parents.length + maxProfileDepth <= limits.maxBlockNodes;
  return !hasNodes || block.nodes.length >= limits.maxBlockSamples || nowMs - block.fromMs >= blockMs;
}
