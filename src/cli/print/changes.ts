import type { Comparison, Verdict } from '../../frames/compare/comparison';
import { changeTablesOf } from '../../frames/compare/tables';
import type { Style } from '../terminal';
import { type Part, table } from './document';

export const verdictStyles: Record<Verdict, Style> = {
  better: 'good',
  worse: 'bad',
  'within noise': 'dim',
  'too few frames': 'dim',
};

/** The change in each figure, zone and cause. */
export function changeTables(comparison: Comparison): Part[] {
  return changeTablesOf(comparison).flatMap(({ header, rows }) =>
    table(
      header,
      'lrrrrl',
      rows.map(({ cells, verdict }) => [...cells, { text: verdict, style: verdictStyles[verdict] }]),
    ),
  );
}
