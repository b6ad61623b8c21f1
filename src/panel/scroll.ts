/** A live chart moves by a column or two at a time, so only its newest columns are computed and sent. */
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
