import type { ChangeVerdict, Comparison } from '../../frames/compare/comparison';
import { changeTablesOf } from '../../frames/compare/tables';
import type { Style } from '../terminal';
import { type Section, table } from './document';

const verdictStyles: Record<ChangeVerdict, Style> = {
  better: 'good',
  worse: 'bad',
  'within noise': 'dim',
  'too few frames': 'dim',
};

/** The summary, how the runs were paired, and each change. */
export function changeSections(comparison: Comparison): Section[] {
  const { verdict, summary, pairing, notes } = comparison;
  const style = verdictStyles[verdict];
  return [
    { kind: 'paragraph', text: summary, style: style === 'dim' ? 'bold' : style },
    { kind: 'paragraph', text: [pairing.text, ...notes].join(' '), style: 'dim' },
    ...changeTablesOf(comparison).flatMap(({ header, rows }) =>
      table(
        header,
        'lrrrrl',
        rows.map((row) => [
          row.name,
          ...row.numbers,
          { text: row.verdict, style: verdictStyles[row.change.verdict] },
        ]),
      ),
    ),
  ];
}
