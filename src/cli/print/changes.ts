import type { Change, Comparison, Verdict } from '../../frames/compare/comparison';
import { formatFps, formatMs } from '../../frames/format';
import type { Style } from '../terminal';
import { type Part, table } from './document';

export const verdictStyles: Record<Verdict, Style> = {
  better: 'good',
  worse: 'bad',
  'within noise': 'dim',
  'too few frames': 'dim',
};

/** The change in each figure, zone and cause. */
export function changeTables({ figures, zones, causes, confidencePercent }: Comparison): Part[] {
  const tableOf = (title: string, changes: Change[]): Part[] =>
    table(
      [title, 'Before', 'After', 'Change', `${confidencePercent}% interval`, 'Verdict'],
      'lrrrrl',
      changes.map(rowOf),
    );
  return [
    ...tableOf(
      'Figure',
      figures.map((figure) => ({
        ...figure,
        label: `${figure.label}${figure.key === 'hitches' ? '/min' : `, ${figure.unit}`}`,
      })),
    ),
    ...tableOf(
      'Zone, ms',
      zones.map((zone) => ({ ...zone, label: zoneLabel(zone.label, zone.thread) })),
    ),
    ...tableOf('Cause, hitches/min', causes),
  ];
}

export function zoneLabel(name: string, thread: string | undefined): string {
  return thread === undefined ? name : `${name} (${thread})`;
}

function rowOf({ label, unit, before, after, changePercent, interval, verdict }: Change) {
  const format = unit === 'ms' ? formatMs : formatFps;
  const unmeasured = after === 0 ? '' : 'new';
  return [
    label,
    format(before),
    format(after),
    changePercent === null ? unmeasured : `${signed(changePercent, formatFps)}%`,
    interval ? interval.map((end) => signed(end, format)).join(' to ') : '',
    { text: verdict, style: verdictStyles[verdict] },
  ];
}

function signed(value: number, format: (value: number) => string): string {
  const digits = format(Math.abs(value));
  return /[1-9]/.test(digits) ? `${value < 0 ? '−' : '+'}${digits}` : digits;
}
