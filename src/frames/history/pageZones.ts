import { maxZoneNames } from '../../../protocol/limits';
import type { Zone } from '../../../protocol/messages';
import { pageFrames } from '../limits';
import { type ZoneSummary, ZoneTally } from './zoneTally';

/** One frame's zones, as three numbers each: the index of its name, its offset and its duration, in ms. */
export interface PackedZones {
  names: readonly string[];
  numbers: Float32Array;
}

export function unpackZones(packed: PackedZones | undefined): Zone[] {
  if (!packed) return [];
  const { names, numbers } = packed;
  const zones: Zone[] = [];
  for (let i = 0; i < numbers.length; i += 3) zones.push([names[numbers[i]], numbers[i + 1], numbers[i + 2]]);
  return zones;
}

/** How much time lies inside at least one of `zones`. */
export function zonedMs(zones: readonly Zone[]): number {
  const isInOrder = zones.every((zone, at) => at === 0 || zones[at - 1][1] <= zone[1]);
  let [sumMs, endMs] = [0, 0];
  for (const zone of isInOrder ? zones : zones.toSorted((a, b) => a[1] - b[1])) {
    sumMs += Math.max(zone[1] + zone[2] - Math.max(zone[1], endMs), 0);
    endMs = Math.max(endMs, zone[1] + zone[2]);
  }
  return sumMs;
}

export type ZoneTallies = Map<string, ZoneTally>;

/** The zones of one page of frames. */
export class PageZones {
  private readonly names: string[] = [];
  private readonly nameIndexes = new Map<string, number>();
  private numbers: Float32Array;
  used = 0;
  /** Where in `numbers` each frame begins and ends. */
  private bounds = new Uint32Array(2 * pageFrames);
  private summaries?: [name: string, summary: ZoneSummary][];

  /** `expected` is what the page before used, which saves growing by steps. */
  constructor(expected = 0) {
    this.numbers = new Float32Array(Math.max(expected, 3 * pageFrames));
  }

  get detailBytes(): number {
    return this.numbers.byteLength + this.bounds.byteLength;
  }

  /** Returns how many of `zones` were left out because the page has too many names. */
  set(slot: number, zones: readonly Zone[]): number {
    this.reserve(3 * zones.length);
    let refused = 0;
    this.bounds[2 * slot] = this.used;
    for (const [name, offsetMs, durationMs] of zones) {
      const nameIndex = this.nameIndexes.get(name) ?? this.admit(name);
      if (nameIndex === undefined) {
        refused++;
        continue;
      }
      this.numbers[this.used++] = nameIndex;
      this.numbers[this.used++] = offsetMs;
      this.numbers[this.used++] = durationMs;
    }
    this.bounds[2 * slot + 1] = this.used;
    return refused;
  }

  get(slot: number): PackedZones | undefined {
    const [from, to] = [this.bounds[2 * slot], this.bounds[2 * slot + 1]];
    return to > from ? { names: this.names, numbers: this.numbers.slice(from, to) } : undefined;
  }

  seal(): void {
    const tallies: ZoneTallies = new Map();
    this.tally(tallies, 0, pageFrames);
    this.summaries = [...tallies].map(([name, tally]) => [name, tally.summary()]);
    if (this.used < this.numbers.length) this.numbers = this.numbers.slice(0, this.used);
  }

  dropDetail(): void {
    this.numbers = new Float32Array();
    this.bounds = new Uint32Array();
  }

  /** Adds the slots [from, to) to `tallies`; the whole page, once its detail is gone. */
  tally(tallies: ZoneTallies, from: number, to: number): void {
    if (this.summaries && (to - from === pageFrames || this.bounds.length === 0)) {
      for (const [name, summary] of this.summaries) tallyFor(tallies, name)?.merge(summary);
      return;
    }
    const targets = this.names.map((name) => tallyFor(tallies, name));
    const totals = new Float64Array(this.names.length).fill(-1);
    const { numbers, bounds } = this;
    for (let slot = from; slot < to; slot++) {
      const end = bounds[2 * slot + 1];
      for (let i = bounds[2 * slot]; i < end; i += 3) {
        totals[numbers[i]] = Math.max(totals[numbers[i]], 0) + numbers[i + 2];
      }
      for (let i = bounds[2 * slot]; i < end; i += 3) {
        if (totals[numbers[i]] >= 0) targets[numbers[i]]?.add(totals[numbers[i]]);
        totals[numbers[i]] = -1;
      }
    }
  }

  private admit(name: string): number | undefined {
    if (this.names.length >= maxZoneNames) return undefined;
    this.nameIndexes.set(name, this.names.length);
    return this.names.push(name) - 1;
  }

  private reserve(count: number): void {
    if (this.used + count <= this.numbers.length) return;
    const grown = new Float32Array(2 * this.numbers.length);
    grown.set(this.numbers);
    this.numbers = grown;
  }
}

function tallyFor(tallies: ZoneTallies, name: string): ZoneTally | undefined {
  if (!tallies.has(name) && tallies.size < maxZoneNames) tallies.set(name, new ZoneTally());
  return tallies.get(name);
}
