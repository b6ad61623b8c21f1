import { type FrameRecord, rangeOf } from '../history/frameRecord';
import type { History } from '../history/history';
import type { EvidenceListener } from '../history/hitchLog';
import type { Page } from '../history/page';
import { maxCausesPerPage, pageFrames } from '../limits';
import type { Range } from '../range';
import { isSlow } from '../slowFrame';
import { addTally, type CauseTally } from './causeGroups';
import { type Blame, blameOf, type Cause, causeKey, lostMs } from './causes';
import { beginsEvent } from './slowDowns';
import { UsualFrames } from './usual';

const followingMs = 700;

/** What is remembered of a hitch whose record has been let go. Hitches of one cause share its object. */
interface Weighed extends Blame {
  lostMs: number;
  causeMs: number;
}

/** The hitches of one page whose records have been let go. */
class Settled {
  readonly bySlot = new Map<number, Weighed>();
  private readonly distinct = new Map<string, Blame>();

  /** False if there was no room for one more cause. */
  add(slot: number, weighed: Weighed): boolean {
    const { cause, culprit, lostMs, causeMs } = weighed;
    const key = `${cause?.site?.line} ${cause?.zone} ${causeKey(cause)}`;
    if (cause && !this.distinct.has(key) && this.distinct.size < maxCausesPerPage)
      this.distinct.set(key, { cause, culprit });
    if (!this.bySlot.has(slot)) this.bySlot.set(slot, { ...this.distinct.get(key), lostMs, causeMs });
    return !cause || this.distinct.has(key);
  }
}

/** The cause of every hitch. It is weighed again as evidence arrives, and remembered when the evidence goes. */
export class CauseLedger implements EvidenceListener {
  readonly usual: UsualFrames;
  private readonly blames = new WeakMap<FrameRecord, Blame>();
  private readonly unweighed = new Set<FrameRecord>();
  /** By page, so that they go when their frames do. */
  private readonly settled = new WeakMap<Page, Settled>();

  constructor(private readonly history: History) {
    history.hitches.listener = this;
    this.usual = new UsualFrames(history);
  }

  of(hitch: FrameRecord): Cause | undefined {
    return this.weigh(hitch).cause;
  }

  /** Covers every hitch in `range` once. One cause may have several tallies. */
  in(range: Range): CauseTally[] {
    const { timeline, hitches } = this.history;
    const kept = hitches.in(range);
    const keptIndexes = new Set(kept.map(({ index }) => index));
    const tallies = kept.map((hitch) => this.tallyOf(hitch.index, hitch.durationMs, this.weigh(hitch)));
    timeline.eachPage(timeline.spanOf(range), (page, from, to, base) => {
      const slots = page.hitches.filter((slot) => slot >= from && slot < to && !keptIndexes.has(base + slot));
      if (slots.length > 0) tallies.push(...this.talliesOf(page, slots, base));
    });
    return tallies;
  }

  /**
   * Weighs the hitches that began before `ms`. Doing that as the game runs spares the first reader from weighing
   * thousands at once, and comes before their samples and spans make way for newer ones.
   */
  weighUpTo(ms: number): void {
    for (const hitch of this.unweighed) if (hitch.startMs < ms) this.weigh(hitch);
  }

  onEvidence(hitches: readonly FrameRecord[]): void {
    this.usual.forget();
    for (const hitch of hitches) {
      this.blames.delete(hitch);
      this.unweighed.add(hitch);
    }
  }

  onRelease(hitch: FrameRecord): void {
    const { timeline, warnings } = this.history;
    const weighed = this.weigh(hitch);
    this.unweighed.delete(hitch);
    if (!timeline.has(hitch.index)) return;
    const page = timeline.pageOf(hitch.index);
    const settled = this.settled.get(page) ?? new Settled();
    this.settled.set(page, settled);
    if (!settled.add(hitch.index % pageFrames, weighed)) warnings.forgot('cause');
  }

  private weigh(hitch: FrameRecord): Weighed {
    const { history } = this;
    const settled = this.settledAt(hitch.index);
    if (settled) {
      this.unweighed.delete(hitch);
      return settled;
    }
    let blame = this.blames.get(hitch);
    if (!blame && history.timeline.has(hitch.index)) {
      blame = blameOf(history, hitch.index, this.usual.before(hitch.index));
      // The frames just after a hitch are evidence too, since the heap may fall in them.
      if (history.timeline.endMs - rangeOf(hitch).toMs > followingMs) this.blames.set(hitch, blame);
    }
    if (this.blames.has(hitch) || !blame) this.unweighed.delete(hitch);
    return { ...blame, lostMs: lostMs(hitch), causeMs: blame?.culprit?.ms ?? lostMs(hitch) };
  }

  private settledAt(index: number): Weighed | undefined {
    const { timeline } = this.history;
    return timeline.has(index)
      ? this.settled.get(timeline.pageOf(index))?.bySlot.get(index % pageFrames)
      : undefined;
  }

  private tallyOf(index: number, durationMs: number, weighed: Weighed): CauseTally {
    const { history } = this;
    const { timeline } = history;
    let overMs = 0;
    if (timeline.has(index)) {
      const { budgetMs } = history.runAt(timeline.startAt(index)) ?? history;
      const frameMs = durationMs - timeline.overheadAt(index);
      if (isSlow(frameMs, budgetMs)) overMs = Math.min(frameMs - budgetMs, weighed.lostMs);
    }
    const isAlike = (before: number) => {
      const hitch = history.hitches.byIndex(before);
      return (
        causeKey((hitch ? this.weigh(hitch) : this.settledAt(before))?.cause) === causeKey(weighed.cause)
      );
    };
    const events = Number(beginsEvent(timeline, index, isAlike));
    return { ...weighed, hitches: 1, events, overMs, worstIndex: index, worstMs: durationMs };
  }

  private talliesOf(page: Page, slots: number[], base: number): Iterable<CauseTally> {
    const tallies = new Map<Cause | undefined, CauseTally>();
    let pageMedianMs: number | undefined;
    for (const slot of slots) {
      const durationMs = page.durations.values[slot];
      // A frame that only a changed budget made a hitch of was never weighed.
      const roughly = () => {
        const ms = Math.max(durationMs - (pageMedianMs ??= page.sorted(0, page.length)[page.length >> 1]), 0);
        return { lostMs: ms, causeMs: ms };
      };
      const tally = this.tallyOf(base + slot, durationMs, this.settledAt(base + slot) ?? roughly());
      const earlier = tallies.get(tally.cause);
      if (earlier) addTally(earlier, tally);
      else tallies.set(tally.cause, tally);
    }
    return tallies.values();
  }
}
