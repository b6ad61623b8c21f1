import type { FrameDetail, Unit } from '../../protocol/messages';

export const nsPer: Record<Unit, number> = { ns: 1, us: 1e3, ms: 1e6, s: 1e9 };

export const units = Object.keys(nsPer) as Unit[];

export function toMs(value: number, unit: Unit): number {
  // Dividing by a whole number keeps 16670000 ns exactly 16.67 ms; multiplying by 1e-6 does not.
  return unit === 'ns' ? value / 1e6 : unit === 'us' ? value / 1000 : unit === 's' ? value * 1000 : value;
}

export function detailInMs(detail: FrameDetail, unit: Unit): FrameDetail {
  const { work, zones, zonesDropped, counters, overhead, gpu, displayed } = detail;
  return {
    work: work && toMs(work, unit),
    zones: zones?.map(([name, offset, duration]) => [name, toMs(offset, unit), toMs(duration, unit)]),
    zonesDropped,
    counters,
    overhead: overhead && toMs(overhead, unit),
    gpu: gpu && toMs(gpu, unit),
    displayed,
  };
}

export function msToNs(ms: number): number {
  return Math.round(ms * nsPer.ms);
}

/** The unit in which `value` comes closest, by ratio, to `ms` milliseconds. */
export function closestUnit(value: number, ms: number): Unit {
  const distance = (unit: Unit) => Math.abs(Math.log(toMs(value, unit) / ms));
  return units.reduce((best, unit) => (distance(unit) < distance(best) ? unit : best));
}
