import { type ZoneRow, zoneRowsOf } from '../../analysis/zones';
import type { Sliced } from '../../sliced';
import { sum } from '../statistics';
import { Amounts, type CutRun, type Quantity, perUnit, stretchesIn, traceMs } from './measure';

/** Each zone's mean time in the frames in which it ran. It is 0 throughout a run in which it never did. */
export function* zoneMeasures(runs: readonly CutRun[]): Sliced<Quantity[]> {
  const [times, frames] = [new Amounts<ZoneRow>(runs), new Amounts<ZoneRow>(runs)];
  for (const { session, range, run, stretch } of stretchesIn(runs)) {
    for (const zone of zoneRowsOf(session, range)) {
      const key = JSON.stringify([zone.thread, zone.name]);
      times.add(key, zone, run, stretch, zone.meanMs * zone.frames);
      frames.add(key, zone, run, stretch, zone.frames);
    }
    yield;
  }
  const counts = [...frames.rows.values()];
  return [...times.rows.values()].map(({ name: { name, thread, site }, amounts }, row) => ({
    ...{ label: name, unit: 'ms', thread, site, floor: traceMs(runs) },
    runs: counts[row].amounts.map((ran, run) => perUnit(amounts[run], sum(ran) > 0 ? ran : runs[run].frames)),
  }));
}
