/** A live chart moves by a column or two at a time, so only its newest columns are computed and sent. */
import type { Band } from '../frames/analysis/columns';
import type { Range } from '../frames/range';
import type { ChartView, Kept } from './messages';

/** All but those from the one that held the newest frame. Undefined if the columns do not line up. */
export function keptColumns(previous: ChartView, range: Range, count: number): Kept | undefined {
  const columnsTo = (ms: number) => ((ms - range.fromMs) * count) / (range.toMs - range.fromMs);
  const from = Math.round(-columnsTo(previous.range.fromMs));
  const isAt = (ms: number, column: number) => Math.abs(columnsTo(ms) - column) < 1e-6;
  const linesUp =
    (previous.kept?.count ?? 0) + previous.hitches.length === count &&
    from >= 0 &&
    isAt(previous.range.fromMs, -from) &&
    isAt(previous.range.toMs, count - from);
  const kept = Math.min(Math.floor(columnsTo(previous.bounds.toMs)) - 1, count - from - 1);
  return linesUp && kept > 0 ? { from, count: kept } : undefined;
}

/** Makes a whole chart of the next one. Undefined if that needs a chart before it, and there is none. */
export function scrolled(previous: ChartView | undefined, next: ChartView): ChartView | undefined {
  const { kept } = next;
  if (!kept) return next;
  if (!previous) return undefined;
  const join = <Values extends Float32Array | Uint8Array>(
    before: Values | undefined,
    fresh: Values,
  ): Values => {
    if (fresh.length !== next.hitches.length) return fresh;
    const joined = new (fresh.constructor as new (length: number) => Values)(kept.count + fresh.length);
    // A counter may be new.
    if (before) joined.set(before.subarray(kept.from, kept.from + kept.count));
    else joined.fill(NaN);
    joined.set(fresh, kept.count);
    return joined;
  };
  const band = (before: Band | undefined, fresh: Band): Band => ({
    min: join(before?.min, fresh.min),
    max: join(before?.max, fresh.max),
  });
  return {
    ...next,
    kept: undefined,
    frames: band(previous.frames, next.frames),
    work: band(previous.work, next.work),
    hitches: join(previous.hitches, next.hitches),
    counters: next.counters.map(({ label, ...fresh }) => ({
      label,
      ...band(
        previous.counters.find((counter) => counter.label === label),
        fresh,
      ),
    })),
  };
}
