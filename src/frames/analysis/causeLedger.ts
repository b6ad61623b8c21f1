import type { FrameRecord } from '../history/frameRecord';
import type { History } from '../history/history';
import type { EvidenceListener } from '../history/hitchLog';
import type { Page } from '../history/page';
import { maxCausesPerPage, pageFrames } from '../limits';
import type { Range } from '../range';
import { firstWhere } from '../search';
import { type Cause, causeKey, causeOf, type CauseTally, lostMs, tallyOf } from './causes';

/** The hitches of one page whose evidence has been let go, in order of their slots. */
class Settled {
  readonly slots: number[] = [];
  readonly lostMs: number[] = [];
  readonly causes: (Cause | undefined)[] = [];
  private readonly distinct = new Map<string, Cause>();

  /** Where `slot` is, or would go. */
  placeOf(slot: number): number {
    return firstWhere(0, this.slots.length, (i) => this.slots[i] >= slot);
  }

  /** False if there was no room for one more cause. */
  add(slot: number, lost: number, cause: Cause | undefined): boolean {
    const at = this.placeOf(slot);
    if (this.slots[at] === slot) return true;
    const key = `${cause?.site?.line} ${cause?.zone} ${causeKey(cause)}`;
    if (cause && !this.distinct.has(key) && this.distinct.size < maxCausesPerPage)
      this.distinct.set(key, cause);
    this.slots.splice(at, 0, slot);
    this.lostMs.splice(at, 0, lost);
    this.causes.splice(at, 0, this.distinct.get(key));
    return !cause || this.distinct.has(key);
  }
}

/** The cause of every hitch. It is weighed again as evidence arrives, and settled when the evidence goes. */
export class CauseLedger implements EvidenceListener {
  private readonly weighed = new WeakMap<FrameRecord, Cause | undefined>();
  private readonly unweighed = new Set<FrameRecord>();
  /** By page, so that they go when their frames do. */
  private readonly settled = new WeakMap<Page, Settled>();

  constructor(private readonly history: History) {
    history.hitches.listener = this;
  }

  of(hitch: FrameRecord): Cause | undefined {
    const { timeline } = this.history;
    const settled = timeline.has(hitch.index) ? this.settled.get(timeline.pageOf(hitch.index)) : undefined;
    const slot = hitch.index % pageFrames;
    const at = settled?.placeOf(slot) ?? 0;
    if (settled?.slots[at] === slot) return settled.causes[at];
    if (!this.weighed.has(hitch)) this.weighed.set(hitch, causeOf(hitch));
    return this.weighed.get(hitch);
  }

  /** Covers every hitch in `range` once. One cause may have several tallies. */
  in(range: Range): CauseTally[] {
    const { timeline, hitches } = this.history;
    const kept = hitches.in(range);
    const keptIndexes = new Set(kept.map(({ index }) => index));
    const tallies = kept.map((hitch) => tallyOf(hitch, this.of(hitch)));
    timeline.eachPage(timeline.spanOf(range), (page, from, to, base) => {
      const slots = page.hitches.filter((slot) => slot >= from && slot < to && !keptIndexes.has(base + slot));
      if (slots.length > 0) tallies.push(...this.talliesOf(page, slots, base));
    });
    return tallies;
  }

  /** Weighing as the hitches come spares the first reader from weighing thousands at once. */
  onHitch(hitch: FrameRecord): void {
    for (const earlier of this.unweighed) this.of(earlier);
    this.unweighed.clear();
    this.unweighed.add(hitch);
  }

  onEvidence(hitch: FrameRecord): void {
    this.weighed.delete(hitch);
    this.unweighed.add(hitch);
  }

  onRelease(hitch: FrameRecord): void {
    const { timeline, warnings } = this.history;
    const cause = this.of(hitch);
    if (!timeline.has(hitch.index)) return;
    const page = timeline.pageOf(hitch.index);
    const settled = this.settled.get(page) ?? new Settled();
    this.settled.set(page, settled);
    if (!settled.add(hitch.index % pageFrames, lostMs(hitch), cause)) warnings.forgot('cause');
  }

  private talliesOf(page: Page, slots: number[], base: number): Iterable<CauseTally> {
    const settled = this.settled.get(page) ?? new Settled();
    const tallies = new Map<Cause | undefined, CauseTally>();
    let at = 0;
    let pageMedianMs: number | undefined;
    for (const slot of slots) {
      while (at < settled.slots.length && settled.slots[at] < slot) at++;
      // A frame that only a changed budget made a hitch of was never weighed.
      const wasWeighed = settled.slots[at] === slot;
      const cause = wasWeighed ? settled.causes[at] : undefined;
      const durationMs = page.durations.values[slot];
      let tally = tallies.get(cause);
      if (!tally) tallies.set(cause, (tally = { cause, hitches: 0, lostMs: 0, worstIndex: 0, worstMs: 0 }));
      tally.hitches++;
      tally.lostMs += wasWeighed
        ? settled.lostMs[at]
        : Math.max(durationMs - (pageMedianMs ??= page.sorted(0, page.length)[page.length >> 1]), 0);
      if (durationMs > tally.worstMs) [tally.worstIndex, tally.worstMs] = [base + slot, durationMs];
    }
    return tallies.values();
  }
}
