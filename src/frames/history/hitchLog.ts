import { hitchWindowFrames, maxStacksPerFrame } from '../../../sdk/src/protocol/limits';
import type { Site, Stack } from '../../../sdk/src/protocol/messages';
import { type Cause, causeOf } from '../analysis/causes';
import { maxNewestHitches, maxSites, maxWorstHitches } from '../limits';
import type { PackedZones } from './pageZones';
import { overlapMs, type Range } from '../range';
import { firstWhere, median } from '../search';
import type { Timeline } from './timeline';

/** A frame with what is known about it. Times are in ms, those of its stacks too. */
export interface FrameRecord {
  index: number;
  startMs: number;
  durationMs: number;
  workMs?: number;
  zones?: PackedZones;
  /** The median frame of those just before. */
  usual: { durationMs: number; zones?: PackedZones };
  stacks: Stack[];
  gcMs: number;
}

export interface Hitch extends FrameRecord {
  cause?: Cause;
}

/** A collection can be reported before the frame that it fell in has ended. */
const maxRecentCollections = 64;

export function frameRecord(timeline: Timeline, index: number, runFirstIndex: number): FrameRecord {
  const from = Math.min(Math.max(index - hitchWindowFrames, runFirstIndex, timeline.firstIndex), index);
  const before = new Float64Array(Math.max(index - from, 1)).map((_, i) => timeline.durationAt(from + i));
  const usualIndex = from + before.lastIndexOf(median(before));
  return {
    index,
    startMs: timeline.startAt(index),
    durationMs: timeline.durationAt(index),
    workMs: timeline.workAt(index),
    zones: timeline.zonesAt(index),
    usual: { durationMs: timeline.durationAt(usualIndex), zones: timeline.zonesAt(usualIndex) },
    stacks: [],
    gcMs: 0,
  };
}

export function rangeOf(frame: FrameRecord): Range {
  return { fromMs: frame.startMs, toMs: frame.startMs + frame.durationMs };
}

function credit(hitch: Hitch, collection: Range): void {
  hitch.gcMs = Math.min(hitch.gcMs + overlapMs(collection, rangeOf(hitch)), hitch.durationMs);
}

/** The hitches that are kept in detail, in order of time. They outlive their frames. */
export class HitchLog {
  private hitches: Hitch[] = [];
  private readonly sites = new Map<string, Site>();
  private readonly collections: Range[] = [];

  add(hitch: Hitch): void {
    for (const collection of this.collections) credit(hitch, collection);
    this.restore(hitch);
  }

  /** Appends a hitch without crediting it with collections again. */
  restore(hitch: Hitch): void {
    hitch.cause ??= causeOf(hitch);
    this.hitches.push(hitch);
    // Thinning sorts, so it waits until there is a batch to remove.
    if (this.hitches.length >= 2 * maxNewestHitches + maxWorstHitches) this.thin();
  }

  in(range: Range): Hitch[] {
    const { hitches } = this;
    return hitches.slice(
      firstWhere(0, hitches.length, (i) => hitches[i].startMs >= range.fromMs),
      firstWhere(0, hitches.length, (i) => hitches[i].startMs > range.toMs),
    );
  }

  byIndex(index: number): Hitch | undefined {
    const hitch = this.hitches.at(firstWhere(0, this.hitches.length, (i) => this.hitches[i].index >= index));
    return hitch?.index === index ? hitch : undefined;
  }

  takeAll(): Hitch[] {
    return this.hitches.splice(0);
  }

  /** `index` is that of the last frame to start by `atMs`. Stacks of a frame that is no hitch are not kept. */
  addStacks(index: number, atMs: number, stacks: Stack[]): void {
    const hitch = this.byIndex(index);
    if (!hitch || atMs > rangeOf(hitch).toMs) return;
    if (this.sites.size >= maxSites) this.dropStacks();
    const added = stacks.slice(0, maxStacksPerFrame - hitch.stacks.length);
    for (const stack of added) {
      hitch.stacks.push({ ...stack, calls: stack.calls.map((site) => this.shared(site)) });
    }
    if (added.length > 0) hitch.cause = causeOf(hitch);
  }

  addCollection(collection: Range): void {
    if (this.collections.push(collection) > maxRecentCollections) this.collections.shift();
    const from = Math.max(this.countUpTo(collection.fromMs) - 1, 0);
    const to = Math.min(this.countUpTo(collection.toMs), from + maxRecentCollections);
    for (const hitch of this.hitches.slice(from, to)) {
      credit(hitch, collection);
      // The other evidence has not changed, and weighing it again for each of a flood would hang the editor.
      hitch.cause = causeOf({ ...hitch, stacks: [], zones: undefined }) ?? hitch.cause;
    }
  }

  private countUpTo(ms: number): number {
    return firstWhere(0, this.hitches.length, (i) => this.hitches[i].startMs > ms);
  }

  private thin(): void {
    const newest = this.hitches.splice(-maxNewestHitches);
    const worst = this.hitches.sort((a, b) => b.durationMs - a.durationMs).slice(0, maxWorstHitches);
    this.hitches = [...worst.sort((a, b) => a.index - b.index), ...newest];
  }

  private shared(site: Site): Site {
    const key = `${site.line}:${site.column}:${site.offset}:${site.name}:${site.url}`;
    if (!this.sites.has(key)) this.sites.set(key, site);
    return this.sites.get(key) ?? site;
  }

  /** Each hitch keeps its cause. */
  private dropStacks(): void {
    for (const hitch of this.hitches) hitch.stacks = [];
    this.sites.clear();
  }
}
