import { maxCounters } from '../../../protocol/limits';
import type { FrameDetail } from '../../../protocol/messages';
import { pageFrames } from '../limits';
import type { Range } from '../range';
import { lowerBound, upperBound } from '../search';
import type { Measure } from './measures';
import { Page } from './page';
import { type PackedZones, PageZones, zonedMs } from './pageZones';
import { Pyramid } from './pyramid';
import { SpikeDetector } from './spikes';

export interface TimelineLimits {
  maxFrames: number;
  maxDetailBytes: number;
}

/** A time at the very start of a frame is in that frame, however it was rounded. */
const roundingMs = 1e-5;

/** The frames [from, to), by index. */
export type Span = [from: number, to: number];

/**
 * One track of frames in order of their start. A frame keeps its index for life, so the indexes run from
 * `firstIndex`, which grows as old pages are let go, up to `endIndex`.
 */
export class Timeline {
  firstIndex = 0;
  endIndex = 0;
  /** Zones and counters left out because too many names were in use. */
  refusedNames = 0;
  /** A counter holds its value until it is given another. */
  readonly counterValues = new Map<string, number>();
  /** The frames before this one have lost their own zones, counters and spans. */
  detailFromIndex = 0;
  private readonly pages: Page[] = [];
  /** The start of each page's first frame, in one array so that a search need not visit the pages. */
  private readonly pageStartsMs: Float64Array;
  private readonly detailedPages: Page[] = [];
  private spikes = new SpikeDetector();

  constructor(private readonly limits: TimelineLimits) {
    this.pageStartsMs = new Float64Array(Math.ceil(limits.maxFrames / pageFrames));
  }

  get length(): number {
    return this.endIndex - this.firstIndex;
  }

  get startMs(): number {
    return this.length ? this.startAt(this.firstIndex) : 0;
  }

  get endMs(): number {
    return this.length ? this.startAt(this.endIndex - 1) + this.durationAt(this.endIndex - 1) : 0;
  }

  /** Appends a frame, with its detail in ms, and tells whether it is a hitch. */
  push(startMs: number, durationMs: number, budgetMs: number, detail?: FrameDetail): boolean {
    const page = this.openPage(startMs);
    const slot = page.length++;
    this.endIndex++;
    page.starts[slot] = startMs;
    page.durations.set(slot, durationMs);
    if (detail) this.setDetail(page, slot, detail);
    if (this.counterValues.size) this.refusedNames += page.setCounters(slot, this.counterValues);

    const spike = this.spikes.isSpike(durationMs - (detail?.overhead ?? 0));
    this.spikes.add(durationMs);
    if (!spike) return false;
    page.spikes[slot] = 1;
    return page.judge(slot, budgetMs);
  }

  /** The frames that follow are judged, and counted, apart from those so far. */
  beginRun(): void {
    this.spikes = new SpikeDetector();
    this.counterValues.clear();
  }

  /** Judges the frames of `span` against another budget. */
  rejudge(span: Span, budgetMs: number): void {
    this.eachPage(span, (page, from, to) => {
      const later = page.hitches.filter((slot) => slot >= to);
      page.hitches = page.hitches.filter((slot) => slot < from);
      for (let slot = from; slot < to; slot++) if (page.spikes[slot]) page.judge(slot, budgetMs);
      page.hitches.push(...later);
    });
  }

  has(index: number): boolean {
    return index >= this.firstIndex && index < this.endIndex;
  }

  pageOf(index: number): Page {
    return this.pages[Math.floor((index - this.firstIndex) / pageFrames)];
  }

  startAt(index: number): number {
    return this.pageOf(index).starts[index % pageFrames];
  }

  durationAt(index: number): number {
    return this.pageOf(index).durations.values[index % pageFrames];
  }

  workAt(index: number): number | undefined {
    return asGiven(this.pageOf(index).work?.values[index % pageFrames]);
  }

  /** When the frame's work ends, or Infinity if it gives none. */
  workEndAt(index: number): number {
    const workMs = this.pageOf(index).work?.values[index % pageFrames] ?? NaN;
    return workMs >= 0 ? this.startAt(index) + workMs : Infinity;
  }

  measureAt(measure: Measure, index: number): number {
    return this.pageOf(index).measures.ms(measure, index % pageFrames);
  }

  addMeasure(measure: Measure, index: number, ms: number): void {
    this.pageOf(index).measures.add(measure, index % pageFrames, ms);
  }

  gpuAt(index: number): number | undefined {
    return asGiven(this.pageOf(index).gpu?.values[index % pageFrames]);
  }

  setGpu(index: number, ms: number): void {
    this.pageOf(index).setGpu(index % pageFrames, ms);
  }

  displayedAt(index: number): number | undefined {
    const plusOne = this.pageOf(index).displayedPlusOne?.[index % pageFrames];
    return plusOne ? plusOne - 1 : undefined;
  }

  overheadAt(index: number): number {
    return this.pageOf(index).overheads?.[index % pageFrames] ?? 0;
  }

  isHitch(index: number): boolean {
    const slot = index % pageFrames;
    return this.pageOf(index).hasHitch(slot, slot + 1);
  }

  zonesAt(index: number): PackedZones | undefined {
    return this.pageOf(index).zones?.get(index % pageFrames);
  }

  countersAt(index: number): [name: string, value: number][] {
    return [...this.pageOf(index).counters].flatMap(([name, counter]) => {
      const value = present(counter.values[index % pageFrames]);
      return value === undefined ? [] : [[name, value]];
    });
  }

  /** The index of the first frame that starts at or after `ms`. */
  indexFrom(ms: number): number {
    return this.search(ms, lowerBound);
  }

  /** The index of the last frame that starts at or before `ms`; below `firstIndex` if there is none. */
  indexAt(ms: number): number {
    return this.search(ms, upperBound) - 1;
  }

  /** The index of the frame in which `ms` lies, if it lies in any. */
  indexHolding(ms: number): number | undefined {
    const index = this.indexAt(ms + roundingMs);
    return this.has(index) && ms + roundingMs < this.startAt(index) + this.durationAt(index)
      ? index
      : undefined;
  }

  /** Visits each frame that overlaps `range`, with the times at which that overlap begins and ends. */
  eachOverlap(range: Range, visit: (index: number, fromMs: number, toMs: number) => void): void {
    for (let index = Math.max(this.indexAt(range.fromMs), this.firstIndex); index < this.endIndex; index++) {
      const startMs = this.startAt(index);
      if (startMs >= range.toMs) return;
      const fromMs = Math.max(startMs, range.fromMs);
      const toMs = Math.min(startMs + this.durationAt(index), range.toMs);
      if (toMs - fromMs > roundingMs) visit(index, fromMs, toMs);
    }
  }

  spanOf(range: Range): Span {
    const from = this.indexFrom(range.fromMs);
    return [from, Math.max(from, this.indexAt(range.toMs) + 1)];
  }

  /** Visits each page that holds some of `span`, with those slots and the index of its slot 0. */
  eachPage(span: Span, visit: (page: Page, from: number, to: number, base: number) => void): void {
    const end = Math.min(span[1], this.endIndex);
    for (let index = Math.max(span[0], this.firstIndex); index < end;) {
      const base = index - (index % pageFrames);
      visit(this.pageOf(index), index - base, Math.min(end - base, pageFrames), base);
      index = base + pageFrames;
    }
  }

  private search(ms: number, bound: typeof lowerBound): number {
    const { pages } = this;
    const after = bound(this.pageStartsMs, ms, 0, pages.length);
    if (after === 0) return this.firstIndex;
    const page = pages[after - 1];
    return this.firstIndex + (after - 1) * pageFrames + bound(page.starts, ms, 0, page.length);
  }

  private setDetail(page: Page, slot: number, detail: FrameDetail): void {
    const { work, gpu, displayed, zones, counters, overhead } = detail;
    if (overhead) (page.overheads ??= new Float32Array(pageFrames))[slot] = overhead;
    if (work !== undefined) (page.work ??= new Pyramid(Float32Array)).set(slot, work);
    if (gpu !== undefined) page.setGpu(slot, gpu);
    if (displayed !== undefined)
      (page.displayedPlusOne ??= new Uint8ClampedArray(pageFrames))[slot] = displayed + 1;
    if (zones?.length)
      this.refusedNames += (page.zones ??= new PageZones(this.pages.at(-2)?.zones?.used)).set(slot, zones);
    if (zones?.length && work === undefined) page.measures.add('zoned', slot, zonedMs(zones));
    if (!counters) return;
    for (const [name, value] of Object.entries(counters)) {
      if (this.counterValues.has(name) || this.counterValues.size < maxCounters)
        this.counterValues.set(name, value);
      else this.refusedNames++;
    }
  }

  private openPage(startMs: number): Page {
    const last = this.pages.at(-1);
    if (last && last.length < pageFrames) return last;
    if (last) this.seal(last);
    if (this.length >= this.limits.maxFrames) {
      if (this.detailedPages[0] === this.pages.shift()) this.dropOldestDetail();
      this.firstIndex += pageFrames;
      this.pageStartsMs.copyWithin(0, 1);
    }
    const page = new Page();
    this.pageStartsMs[this.pages.push(page) - 1] = startMs;
    return page;
  }

  private seal(page: Page): void {
    page.seal();
    // The page before has had its late GPU times by now, so it is sorted here and not when an hour is asked for.
    this.pages.at(-2)?.sortedGpu(0, pageFrames);
    this.detailedPages.push(page);
    // Spans arrive after their frames, so the size of a full page can still grow.
    let bytes = this.detailedPages.reduce((sum, { detailBytes }) => sum + detailBytes, 0);
    // The newest page keeps its detail whatever its size, so that there is always some to show.
    while (bytes > this.limits.maxDetailBytes && this.detailedPages.length > 1) {
      bytes -= this.detailedPages[0].detailBytes;
      this.dropOldestDetail();
    }
  }

  private dropOldestDetail(): void {
    this.detailedPages.shift()?.dropDetail();
    this.detailFromIndex += pageFrames;
  }
}

/** Reads 3.2 back as 3.2, and not as the nearest 32-bit number. */
function asGiven(value: number | undefined): number | undefined {
  return present(value && Number(value.toPrecision(7)));
}

function present(value: number | undefined): number | undefined {
  return Number.isNaN(value) ? undefined : value;
}
