import { formatFps, formatMs, onThread, signed } from '../format';
import type { Change, Comparison, Verdict } from './comparison';

/** The last column of `header` is the verdict's. */
export interface ChangeTable {
  header: string[];
  rows: { cells: string[]; verdict: Verdict }[];
}

/** The change in each figure, zone, function and cause, as the panel and the command line both show it. */
export function changeTablesOf({
  figures,
  gpu,
  zones,
  causes,
  functions,
  confidencePercent,
}: Comparison): ChangeTable[] {
  const tableOf = (title: string, changes: Change[]): ChangeTable => ({
    header: [title, 'Before', 'After', 'Change', `${confidencePercent}% interval`, 'Verdict'],
    rows: changes.map((change) => ({ cells: cellsOf(change), verdict: change.verdict })),
  });
  const withUnits = figures.map((figure) => ({
    ...figure,
    label: `${figure.label}${figure.key === 'hitches' ? '/min' : `, ${figure.unit}`}`,
  }));
  return [
    tableOf('Figure', withUnits),
    tableOf('GPU time, ms', gpu ? [gpu] : []),
    tableOf(
      'Zone, ms',
      zones.map((zone) => ({ ...zone, label: onThread(zone.label, zone.thread) })),
    ),
    tableOf('Function, ms a frame', functions),
    tableOf('Cause, hitches/min', causes),
  ].filter(({ rows }) => rows.length > 0);
}

function cellsOf({ label, unit, before, after, changePercent, interval }: Change): string[] {
  const format = unit === 'ms' ? formatMs : formatFps;
  const unmeasured = after === 0 ? '' : 'new';
  return [
    label,
    format(before),
    format(after),
    changePercent === null ? unmeasured : `${signed(changePercent, formatFps)}%`,
    interval ? interval.map((end) => signed(end, format)).join(' to ') : '',
  ];
}
