import type { Band } from '../frames/analysis/columns';
import type { Range } from '../frames/range';
import type { ChartView } from './messages';

/** What a live chart can keep of the one before it, which is nearly all: it has moved by a column or two. */
export class Scroll {
  /** The columns that must be computed: from the one that held the newest frame, to the right edge. */
  readonly fresh: { range: Range; count: number };
  private readonly from: number;
  private readonly kept: number = 0;

  constructor(previous: ChartView | undefined, range: Range, count: number) {
    const columnMs = (range.toMs - range.fromMs) / count;
    const columnsTo = (ms: number) => (ms - range.fromMs) / columnMs;
    this.from = previous ? Math.round(-columnsTo(previous.range.fromMs)) : 0;
    const isAt = (ms: number, column: number) => Math.abs(columnsTo(ms) - column) < 1e-6;
    if (
      previous?.hitches.length === count &&
      this.from >= 0 &&
      isAt(previous.range.fromMs, -this.from) &&
      isAt(previous.range.toMs, count - this.from)
    ) {
      const settled = Math.floor(columnsTo(previous.bounds.toMs)) - 1;
      this.kept = Math.max(Math.min(settled, count - this.from - 1), 0);
    }
    this.fresh = {
      range: { fromMs: range.fromMs + this.kept * columnMs, toMs: range.toMs },
      count: count - this.kept,
    };
  }

  band(previous: Band | undefined, fresh: Band): Band {
    return { min: this.join(previous?.min, fresh.min), max: this.join(previous?.max, fresh.max) };
  }

  /** With no previous values, as for a counter that is new, the kept columns are empty. */
  join<Values extends Float32Array | Uint8Array>(previous: Values | undefined, fresh: Values): Values {
    if (this.kept === 0) return fresh;
    const joined = new (fresh.constructor as new (length: number) => Values)(this.kept + fresh.length);
    if (previous) joined.set(previous.subarray(this.from, this.from + this.kept));
    else joined.fill(NaN);
    joined.set(fresh, this.kept);
    return joined;
  }
}
