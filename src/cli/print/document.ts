import type { Style } from '../terminal';

/** A result as the commands describe it, to be set for a terminal or as Markdown. No text in it is markup. */

export interface Text {
  text: string;
  style?: Style;
}

export interface PrintedTable {
  kind: 'table';
  header: string[];
  /** One letter for each column: `l` for left, `r` for right. */
  align: string;
  rows: (string | Text)[][];
}

export type Section =
  | { kind: 'title'; text: string; detail: string }
  | ({ kind: 'paragraph' } & Text)
  | { kind: 'chart'; title: string; lines: Text[][] }
  | PrintedTable;

/** Longer tables keep their first rows. `--json` has them all. */
const maxTableRows = 12;

/** Gives no section for a table with no rows. */
export function table(header: string[], align: string, rows: PrintedTable['rows']): Section[] {
  if (rows.length === 0) return [];
  const sections: Section[] = [{ kind: 'table', header, align, rows: rows.slice(0, maxTableRows) }];
  const more = rows.length - maxTableRows;
  return more > 0
    ? [...sections, { kind: 'paragraph', text: `And ${more} more, which --json lists.`, style: 'dim' }]
    : sections;
}

export function asText(cell: string | Text): Text {
  return typeof cell === 'string' ? { text: cell } : cell;
}
