import { runSpans } from '../analysis/runs';
import type { History } from '../history/history';
import { chunkFrames } from '../history/measures';
import type { Page } from '../history/page';
import type { Span } from '../history/timeline';
import { pageFrames } from '../limits';
import type { Range } from '../range';
import { accountOf } from './account';
import { FrameFacts } from './facts';
import { addAccount, emptyAccount } from './parts';
import { spreadOver } from './spread';

const summedKeys = [
  'frames',
  'sumMs',
  'slowFrames',
  'slowMs',
  'overMs',
  'displayed',
  'displayKnownMs',
  'clockedRunningMs',
  'clockedReadyMs',
  'sampledRunningMs',
  'comparedMs',
] as const;

/** The sums that need a look at each frame. */
export class FrameTotals {
  frames = 0;
  sumMs = 0;
  slowFrames = 0;
  slowMs = 0;
  /** The time by which the slow frames passed the budget. */
  overMs = 0;
  readonly all = emptyAccount();
  readonly slow = emptyAccount();
  /** Frames that reached the screen, and the time over which that is known. */
  displayed = 0;
  displayKnownMs = 0;
  /** The length of the frames that have clocks and samples, and how long the thread ran or was ready by its clocks, and ran by its samples. */
  comparedMs = 0;
  clockedRunningMs = 0;
  clockedReadyMs = 0;
  sampledRunningMs = 0;
  /** The slow frames that are no hitches, in order: each list of slots with the index of its page's first frame. */
  private readonly steady: { base: number; slots: Uint16Array }[] = [];

  static ofSlots(page: Page, base: number, [from, to]: Span, budgetMs: number): FrameTotals {
    const totals = new FrameTotals();
    const frame = new FrameFacts(page, budgetMs);
    const steadySlots: number[] = [];
    for (let slot = from; slot < to; slot++) {
      totals.addFrame(frame.moveTo(slot));
      if (frame.isSlow && !page.hasHitch(slot, slot + 1)) steadySlots.push(slot);
    }
    if (steadySlots.length > 0) totals.steady.push({ base, slots: Uint16Array.from(steadySlots) });
    return totals;
  }

  get steadyFrames(): number {
    return this.steady.reduce((count, { slots }) => count + slots.length, 0);
  }

  /** The indexes of at most `count` slow frames that are no hitches, evenly spread. */
  pickSteadyFrames(count: number): number[] {
    let [list, before] = [0, 0];
    return spreadOver([0, this.steadyFrames], count).map((rank) => {
      while (rank - before >= this.steady[list].slots.length) before += this.steady[list++].slots.length;
      return this.steady[list].base + this.steady[list].slots[rank - before];
    });
  }

  add(other: FrameTotals): void {
    for (const key of summedKeys) this[key] += other[key];
    addAccount(this.all, other.all);
    addAccount(this.slow, other.slow);
    for (const list of other.steady) this.steady.push(list);
  }

  private addFrame(frame: FrameFacts): void {
    const { page, slot, measured } = frame;
    const durationMs = page.durations.values[slot];
    const account = accountOf(frame);
    this.frames++;
    this.sumMs += durationMs;
    addAccount(this.all, account);
    if (page.displayedPlusOne?.[slot]) {
      this.displayed += page.displayedPlusOne[slot] - 1;
      this.displayKnownMs += durationMs;
    }
    if (frame.isSampled && (frame.isClocked || frame.hasCallbacks)) {
      this.clockedRunningMs += frame.hasCallbacks ? measured.callbacks : measured.cpu - frame.overheadMs;
      this.comparedMs += durationMs;
      this.clockedReadyMs += account.system;
      this.sampledRunningMs += measured.running + measured.collecting;
    }
    if (!frame.isSlow) return;
    this.slowFrames++;
    this.slowMs += durationMs;
    this.overMs += frame.frameMs - frame.budgetMs;
    addAccount(this.slow, account);
  }
}

interface Summed {
  budgetMs: number;
  version: number;
  totals: FrameTotals;
}

/** A full chunk of a page is summed once, unless the budget changes or more evidence arrives. */
const summed = new WeakMap<Page, Summed[]>();

function totalsOfChunk(page: Page, base: number, from: number, budgetMs: number): FrameTotals {
  const chunks = summed.get(page) ?? [];
  summed.set(page, chunks);
  const [at, version] = [from / chunkFrames, page.measures.versionAt(from)];
  if (chunks[at]?.budgetMs !== budgetMs || chunks[at].version !== version) {
    const totals = FrameTotals.ofSlots(page, base, [from, from + chunkFrames], budgetMs);
    chunks[at] = { budgetMs, version, totals };
  }
  return chunks[at].totals;
}

/** Sums the frames of a page now, to spare a later reader from summing an hour at once. */
export function sumAhead(history: History, index: number): void {
  const { timeline } = history;
  const first = index - (index % pageFrames);
  if (!timeline.has(first) || !timeline.has(first + pageFrames)) return;
  frameTotalsOf(history, { fromMs: timeline.startAt(first), toMs: timeline.startAt(first + pageFrames - 1) });
}

/** Each frame is held to the budget of its own run. */
export function frameTotalsOf(history: History, range: Range): FrameTotals {
  const totals = new FrameTotals();
  for (const { run, span } of runSpans(history, range)) {
    history.timeline.eachPage(span, (page, first, end, base) => {
      for (let from = first, to; from < end; from = to) {
        to = Math.min(from - (from % chunkFrames) + chunkFrames, end);
        totals.add(
          to - from === chunkFrames
            ? totalsOfChunk(page, base, from, run.budgetMs)
            : FrameTotals.ofSlots(page, base, [from, to], run.budgetMs),
        );
      }
    });
  }
  return totals;
}
