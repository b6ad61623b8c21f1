import { pageFrames } from '../limits';

export interface Extent {
  min: number;
  max: number;
}

/** Each level has one block for every 2^3 of the level below. */
const levelShift = 3;
const blockMask = (1 << levelShift) - 1;
const levelCount = Math.log2(pageFrames) / levelShift;

/** The finest level that `coarsen` keeps: blocks of 64 frames. */
const coarseLevel = 2;

/** One page of values, with the minimum and maximum of ever larger blocks. NaN means no value. */
export class Pyramid<Values extends Float32Array | Float64Array = Float32Array | Float64Array> {
  /** Level 0 of both is the values themselves. */
  private readonly mins: Values[];
  private readonly maxes: Values[];
  private finestLevel = 0;

  constructor(private readonly Values: new (length: number) => Values) {
    const values = this.filled(pageFrames, NaN);
    this.mins = [values];
    this.maxes = [values];
    for (let level = 1; level <= levelCount; level++) {
      const blocks = pageFrames >> (level * levelShift);
      this.mins.push(this.filled(blocks, Infinity));
      this.maxes.push(this.filled(blocks, -Infinity));
    }
  }

  /** Empty once coarsened. */
  get values(): Values {
    return this.mins[0];
  }

  /** Each slot is set at most once. */
  set(slot: number, value: number): void {
    this.values[slot] = value;
    for (let level = 1; level <= levelCount; level++) {
      slot >>= levelShift;
      const mins = this.mins[level];
      const maxes = this.maxes[level];
      // The larger blocks hold this one, and so the value too.
      if (value >= mins[slot] && value <= maxes[slot]) return;
      if (value < mins[slot]) mins[slot] = value;
      if (value > maxes[slot]) maxes[slot] = value;
    }
  }

  /** Widens `extent` to hold the slots [from, to), in a number of steps that does not depend on their count. */
  widen(extent: Extent, from: number, to: number): void {
    const shift = this.finestLevel * levelShift;
    from >>= shift;
    to = ((to - 1) >> shift) + 1;
    let { min, max } = extent;
    for (let level = this.finestLevel; from < to; level++) {
      const mins = this.mins[level];
      const maxes = this.maxes[level];
      // Only the ends that no block of the next level covers are read at this one.
      const head = Math.min((from + blockMask) & ~blockMask, to);
      const tail = Math.max(to & ~blockMask, head);
      for (let block = from; block < head; block++) {
        if (mins[block] < min) min = mins[block];
        if (maxes[block] > max) max = maxes[block];
      }
      for (let block = tail; block < to; block++) {
        if (mins[block] < min) min = mins[block];
        if (maxes[block] > max) max = maxes[block];
      }
      from = head >> levelShift;
      to = tail >> levelShift;
    }
    extent.min = min;
    extent.max = max;
  }

  /** Frees the single values, nearly all of the memory. Extents are then those of whole blocks. */
  coarsen(): void {
    this.mins.fill(new this.Values(0), 0, coarseLevel);
    this.maxes.fill(new this.Values(0), 0, coarseLevel);
    this.finestLevel = coarseLevel;
  }

  private filled(length: number, value: number): Values {
    return new this.Values(length).fill(value) as Values;
  }
}
