import { median } from '../../frames/search';
import { type ClockOf, hasTimesOfDay, ticksPerMs, timesOfDay } from '../table/clock';
import type { CaptureTable, ValueOf } from '../table/format';

/** When Present() was called, which ends the time that `MsBetweenPresents` gives. */
const presentClocks = ['timeinseconds', 'timeinms', 'timeinqpc', 'timeindatetime', 'qpctime'];

/** When the CPU began the frame, which starts the time that the other columns give. */
const startClocks = ['time', 'timeinms', 'timeinseconds', 'qpc', 'qpctime', 'qpctimeinms', 'datetime'].map(
  (form) => `cpustart${form}`,
);

/** Some versions write milliseconds under a name that says seconds, so the unit is taken from the rows. */
export function presentClock(
  table: CaptureTable,
  frameMsOf: ValueOf,
  surfaceColumns: number[],
): { column: number; msOf: ClockOf } | undefined {
  const { columns } = table;
  const presentColumn = columns.has('msbetweenpresents') ? columns.find(...presentClocks) : -1;
  const column = presentColumn >= 0 ? presentColumn : columns.find(...startClocks, ...presentClocks);
  if (column < 0) return undefined;
  if (hasTimesOfDay(table, column)) return { column, msOf: timesOfDay(column) };

  const valueOf = table.numbers(column);
  const previous = new Map<string, { value: number; frameMs: number }>();
  const ratios = table.firstRows.flatMap((row) => {
    const surface = surfaceColumns.map((each) => row[each]).join();
    const [last, next] = [previous.get(surface), { value: valueOf(row), frameMs: frameMsOf(row) }];
    if (next.frameMs > 0) previous.set(surface, next);
    const ratio = last ? (next.value - last.value) / (column === presentColumn ? next : last).frameMs : NaN;
    return ratio > 0 && ratio < Infinity ? [ratio] : [];
  });
  const perMs = unitsPerMs(columns.keys[column], ratios);
  return { column, msOf: (row) => valueOf(row) / perMs };
}

function unitsPerMs(key: string, ratios: number[]): number {
  if (ratios.length === 0) return /qpc$/.test(key) ? ticksPerMs : /seconds$/.test(key) ? 1e-3 : 1;
  const ratio = median(ratios);
  if (!key.includes('qpc') || ratio < 100) return ratio < 0.1 ? 1e-3 : 1;
  // The performance counter runs at another rate on some machines. Rows that are missing make a ratio larger.
  const near = (value: number) => ratios.filter((each) => Math.abs(each / value - 1) < 0.01).length;
  return near(ticksPerMs) === 0 && near(ratio) > ratios.length / 2 ? ratio : ticksPerMs;
}
