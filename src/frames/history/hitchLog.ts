import { maxStacksPerFrame } from '../../../protocol/limits';
import type { Site, Stack } from '../../../protocol/messages';
import { maxNewestHitches, maxSites, maxWorstHitches } from '../limits';
import { overlapMs, type Range } from '../range';
import { firstWhere } from '../search';
import { type FrameRecord, type Held, rangeOf } from './frameRecord';

/** For whoever weighs the evidence, which comes in pieces and is not kept for ever. */
export interface EvidenceListener {
  onHitch(hitch: FrameRecord): void;
  onEvidence(hitch: FrameRecord): void;
  /** Its evidence is about to be let go. */
  onRelease(hitch: FrameRecord): void;
}

/** A collection can be reported before the frame that it fell in has ended. */
const maxRecentCollections = 64;

/** A time at the very start of a frame is in that frame, however it was rounded. */
const roundingMs = 1e-5;

function credit(hitch: FrameRecord, collection: Range): void {
  hitch.gcMs = Math.min(hitch.gcMs + overlapMs(collection, rangeOf(hitch)), hitch.durationMs);
}

/** The hitches that are kept with their evidence, in order of time. They outlive their frames. */
export class HitchLog {
  listener?: EvidenceListener;
  private hitches: FrameRecord[] = [];
  private readonly sites = new Map<string, Site>();
  private readonly collections: Range[] = [];

  get all(): readonly FrameRecord[] {
    return this.hitches;
  }

  add(hitch: FrameRecord): void {
    for (const collection of this.collections) credit(hitch, collection);
    this.hitches.push(hitch);
    this.listener?.onHitch(hitch);
    // Thinning sorts, so it waits until there is a batch to remove.
    if (this.hitches.length >= 2 * maxNewestHitches + maxWorstHitches) this.thin();
  }

  /** Keeps these instead, which are in order of time. */
  replace(hitches: FrameRecord[]): void {
    const staying = new Set(hitches);
    for (const hitch of this.hitches) if (!staying.has(hitch)) this.listener?.onRelease(hitch);
    this.hitches = hitches;
  }

  in(range: Range): FrameRecord[] {
    const { hitches } = this;
    return hitches.slice(
      firstWhere(0, hitches.length, (i) => hitches[i].startMs >= range.fromMs),
      this.countUpTo(range.toMs),
    );
  }

  byIndex(index: number): FrameRecord | undefined {
    const hitch = this.hitches.at(firstWhere(0, this.hitches.length, (i) => this.hitches[i].index >= index));
    return hitch?.index === index ? hitch : undefined;
  }

  /** Evidence of a frame that is no hitch is not kept. */
  addStacks(atMs: number, stacks: Stack[]): void {
    const hitch = this.makeRoomAt(atMs);
    const added = hitch ? stacks.slice(0, maxStacksPerFrame - hitch.stacks.length) : [];
    if (!hitch || added.length === 0) return;
    for (const stack of added) hitch.stacks.push({ ...stack, calls: this.shared(stack.calls) });
    this.listener?.onEvidence(hitch);
  }

  addStall(atMs: number, stall: Held): void {
    const hitch = this.makeRoomAt(atMs);
    if (!hitch || (hitch.stalls ??= []).length >= maxStacksPerFrame) return;
    hitch.stalls.push({ ...stall, ...(stall.calls && { calls: this.shared(stall.calls) }) });
    this.listener?.onEvidence(hitch);
  }

  /** Takes the GPU times from a newer record of the same frame. */
  addGpu(hitch: FrameRecord, { gpuMs, usual }: FrameRecord): void {
    hitch.gpuMs = gpuMs;
    hitch.usual.gpuMs = usual.gpuMs;
    this.listener?.onEvidence(hitch);
  }

  addCollection(collection: Range): void {
    if (this.collections.push(collection) > maxRecentCollections) this.collections.shift();
    const from = Math.max(this.countUpTo(collection.fromMs) - 1, 0);
    const to = Math.min(this.countUpTo(collection.toMs), from + maxRecentCollections);
    for (const hitch of this.hitches.slice(from, to)) {
      const beforeMs = hitch.gcMs;
      credit(hitch, collection);
      if (hitch.gcMs !== beforeMs) this.listener?.onEvidence(hitch);
    }
  }

  private countUpTo(ms: number): number {
    return firstWhere(0, this.hitches.length, (i) => this.hitches[i].startMs > ms);
  }

  private thin(): void {
    const older = this.hitches.slice(0, -maxNewestHitches);
    const worst = older.sort((a, b) => b.durationMs - a.durationMs).slice(0, maxWorstHitches);
    this.replace([...worst.sort((a, b) => a.index - b.index), ...this.hitches.slice(-maxNewestHitches)]);
  }

  /** The hitch that holds `atMs`, if there is one, with room for more sites. */
  private makeRoomAt(atMs: number): FrameRecord | undefined {
    const hitch = this.hitches[this.countUpTo(atMs + roundingMs) - 1] as FrameRecord | undefined;
    if (!hitch || atMs + roundingMs >= rangeOf(hitch).toMs) return undefined;
    if (this.sites.size >= maxSites) this.dropStacks();
    return hitch;
  }

  private shared(calls: Site[]): Site[] {
    return calls.map((site) => {
      const key = `${site.line}:${site.column}:${site.offset}:${site.address}:${site.name}:${site.url}`;
      if (!this.sites.has(key)) this.sites.set(key, site);
      return this.sites.get(key) ?? site;
    });
  }

  private dropStacks(): void {
    for (const hitch of this.hitches.filter(({ stacks, stalls }) => stacks.length > 0 || stalls)) {
      this.listener?.onRelease(hitch);
      hitch.stacks = [];
      hitch.stalls = undefined;
    }
    this.sites.clear();
  }
}
