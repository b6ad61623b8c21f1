import { maxPageCounters, pageFrames } from '../limits';
import { firstWhere } from '../search';
import { PageMeasures } from './measures';
import type { PageSpans } from './pageSpans';
import type { PageZones } from './pageZones';
import { Pyramid } from './pyramid';

/** Up to `pageFrames` consecutive frames. A frame's place in its page is its slot. */
export class Page {
  length = 0;
  readonly starts = new Float64Array(pageFrames);
  readonly durations = new Pyramid(Float64Array);
  /** 1 where a frame stands out from those before it. With the budget, that makes it a hitch. */
  readonly spikes = new Uint8Array(pageFrames);
  /** The slots of the page's hitches, in ascending order. */
  hitches: number[] = [];
  /** Work and GPU time are kept as long as their frames, so they take half the room, with seven digits. */
  work?: Pyramid<Float32Array>;
  gpu?: Pyramid<Float32Array>;
  readonly measures = new PageMeasures(this.durations.values);
  /** One more than the number of frames that reached the screen; 0 where that is not known. */
  displayedPlusOne?: Uint8ClampedArray;
  overheads?: Float32Array;
  zones?: PageZones;
  spans?: PageSpans;
  readonly counters = new Map<string, Pyramid>();
  private sealed?: { sorted: Float64Array; sumMs: number };
  private sealedGpu?: Float32Array;

  get detailBytes(): number {
    let bytes = (this.zones?.detailBytes ?? 0) + (this.spans?.detailBytes ?? 0);
    for (const counter of this.counters.values()) bytes += counter.values.byteLength;
    return bytes;
  }

  /** Gives the number of counters for which there was no room. */
  setCounters(slot: number, values: Map<string, number>): number {
    let refused = 0;
    for (const [name, value] of values) {
      let counter = this.counters.get(name);
      if (!counter && this.counters.size < maxPageCounters)
        this.counters.set(name, (counter = new Pyramid(Float64Array)));
      if (counter) counter.set(slot, value);
      else refused++;
    }
    return refused;
  }

  /** A frame keeps the first GPU time that it is given. */
  setGpu(slot: number, ms: number): void {
    this.gpu ??= new Pyramid(Float32Array);
    if (!Number.isNaN(this.gpu.values[slot])) return;
    this.gpu.set(slot, ms);
    this.measures.noteChange(slot);
    this.sealedGpu = undefined;
  }

  /** Lists a spike as a hitch if it is also over budget: a frame that is fast enough is no hitch. */
  judge(slot: number, budgetMs: number): boolean {
    const isHitch = this.durations.values[slot] - (this.overheads?.[slot] ?? 0) > budgetMs;
    if (isHitch) this.hitches.push(slot);
    return isHitch;
  }

  /** Summarises a full page once, so that figures over a long range need not visit its frames. */
  seal(): void {
    this.sealed = { sorted: this.sorted(0, pageFrames), sumMs: this.sumMs(0, pageFrames) };
    this.zones?.seal();
  }

  dropDetail(): void {
    this.zones?.dropDetail();
    this.spans = undefined;
    for (const counter of this.counters.values()) counter.coarsen();
  }

  sorted(from: number, to: number): Float64Array {
    if (this.sealed && to - from === pageFrames) return this.sealed.sorted;
    return this.durations.values.slice(from, to).sort();
  }

  /** Leaves out the frames that have no GPU time. */
  sortedGpu(from: number, to: number): Float32Array {
    const sort = () =>
      (this.gpu?.values.subarray(from, to).filter((ms) => ms >= 0) ?? new Float32Array()).sort();
    return to - from === pageFrames ? (this.sealedGpu ??= sort()) : sort();
  }

  sumMs(from: number, to: number): number {
    if (this.sealed && to - from === pageFrames) return this.sealed.sumMs;
    const { values } = this.durations;
    let sum = 0;
    for (let slot = from; slot < to; slot++) sum += values[slot];
    return sum;
  }

  countHitches(from: number, to: number): number {
    return this.hitchesBefore(to) - this.hitchesBefore(from);
  }

  hasHitch(from: number, to: number): boolean {
    const { hitches } = this;
    // Most pages have a handful, and a search would cost more than it saved.
    let at = hitches.length > 16 ? this.hitchesBefore(from) : 0;
    while (at < hitches.length && hitches[at] < from) at++;
    return at < hitches.length && hitches[at] < to;
  }

  private hitchesBefore(slot: number): number {
    return firstWhere(0, this.hitches.length, (i) => this.hitches[i] >= slot);
  }
}
