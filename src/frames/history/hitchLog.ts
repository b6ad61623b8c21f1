import { maxStacksPerFrame } from '../../../protocol/limits';
import type { Site, Stack } from '../../../protocol/messages';
import { maxNewestHitches, maxSites, maxWorstHitches } from '../limits';
import type { Range } from '../range';
import { firstWhere } from '../search';
import { type FrameRecord, rangeOf } from './frameRecord';

/** For whoever weighs the evidence, which comes in pieces and is not kept for ever. */
export interface EvidenceListener {
  /** These hitches are new, or more is known of them. The list is empty if the evidence is of other frames. */
  onEvidence(hitches: readonly FrameRecord[]): void;
  /** The hitch's record or its stacks are about to be let go. */
  onRelease(hitch: FrameRecord): void;
}

/** The hitches that are kept with their evidence, in order of time. They outlive their frames. */
export class HitchLog {
  listener?: EvidenceListener;
  private hitches: FrameRecord[] = [];
  private readonly sites = new Map<string, Site>();

  get all(): readonly FrameRecord[] {
    return this.hitches;
  }

  add(hitch: FrameRecord): void {
    this.hitches.push(hitch);
    this.listener?.onEvidence([hitch]);
    // Thinning sorts, so it waits until there is a batch to remove.
    if (this.hitches.length >= 2 * maxNewestHitches + maxWorstHitches) this.thin();
  }

  /** Keeps `hitches`, which are in order of time, in place of the present ones. */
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

  /** Gives the stacks that were kept. Those of a frame that is no hitch are not. */
  addStacks(index: number, stacks: Stack[]): Stack[] {
    const hitch = this.byIndex(index);
    const added = hitch ? stacks.slice(0, maxStacksPerFrame - hitch.stacks.length) : [];
    if (!hitch || added.length === 0) return [];
    if (this.sites.size >= maxSites) this.dropStacks();
    for (const stack of added) hitch.stacks.push({ ...stack, calls: this.shared(stack.calls) });
    this.listener?.onEvidence([hitch]);
    return added;
  }

  /** More is known of the frames that overlap `range`. */
  noteEvidence(range: Range): void {
    const reached = this.hitches.slice(
      Math.max(this.countUpTo(range.fromMs) - 1, 0),
      this.countUpTo(range.toMs),
    );
    this.listener?.onEvidence(reached.filter((hitch) => rangeOf(hitch).toMs > range.fromMs));
  }

  private countUpTo(ms: number): number {
    return firstWhere(0, this.hitches.length, (i) => this.hitches[i].startMs > ms);
  }

  private thin(): void {
    const older = this.hitches.slice(0, -maxNewestHitches);
    const worst = older.sort((a, b) => b.durationMs - a.durationMs).slice(0, maxWorstHitches);
    this.replace([...worst.sort((a, b) => a.index - b.index), ...this.hitches.slice(-maxNewestHitches)]);
  }

  private shared(calls: Site[]): Site[] {
    return calls.map((site) => {
      const key = `${site.line}:${site.column}:${site.offset}:${site.address}:${site.name}:${site.url}`;
      if (!this.sites.has(key)) this.sites.set(key, site);
      return this.sites.get(key) ?? site;
    });
  }

  private dropStacks(): void {
    for (const hitch of this.hitches.filter(({ stacks }) => stacks.length > 0)) {
      this.listener?.onRelease(hitch);
      hitch.stacks = [];
    }
    this.sites.clear();
  }
}
