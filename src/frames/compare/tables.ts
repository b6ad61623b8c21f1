import { formatFps, onThread, signed } from '../format';
import type { Change, Comparison } from './comparison';
import { formatAmount } from './wording';

export interface ChangeTable {
  header: string[];
  /** A row has a cell under each title: its name, its numbers and its verdict. */
  rows: { name: string; numbers: string[]; verdict: string; change: Change }[];
}

/** Every change, as the panel and the command line both show it. */
export function changeTablesOf(comparison: Comparison): ChangeTable[] {
  const { figures, gpu, account, zones, causes, functions, allocations, confidencePercent } = comparison;
  const tableOf = (title: string, changes: Change[]): ChangeTable => ({
    header: [title, 'Before', 'After', 'Change', `${confidencePercent}% interval`, 'Verdict'],
    rows: changes.map((change) => {
      const name = onThread(change.label, change.thread);
      return { name, numbers: numbersOf(change), verdict: verdictInWords(change), change };
    }),
  });
  const withUnits = figures.map((figure) => ({
    ...figure,
    label: `${figure.label}${figure.key === 'hitches' ? '/min' : `, ${figure.unit}`}`,
  }));
  return [
    tableOf('Figure', withUnits),
    tableOf('Function, ms a frame', functions),
    tableOf('Account, ms a frame', account),
    tableOf('Allocated, a frame', allocations),
    tableOf('GPU time, ms', gpu ? [gpu] : []),
    tableOf('Zone, ms', zones),
    tableOf('Cause, hitches/min', causes),
  ].filter(({ rows }) => rows.length > 0);
}

function verdictInWords({ verdict, interval }: Change): string {
  if (verdict !== 'too few frames') return verdict;
  return interval ? 'cannot tell' : 'not judged';
}

function numbersOf({ unit, before, after, changePercent, interval }: Change): string[] {
  const format = (amount: number) => formatAmount(amount, unit);
  const unmeasured = after === 0 ? '' : 'new';
  return [
    format(before),
    format(after),
    changePercent === null ? unmeasured : `${signed(changePercent, formatFps)}%`,
    interval ? interval.map((end) => signed(end, format)).join(' to ') : '',
  ];
}
