import { maxLinesAboveHeader } from '../limits';
import { ColumnNames } from './columns';
import type { TableFormat } from './format';
import { looksNumeric } from './numbers';
import { rowsOf } from './rows';

/** Tab comes first so that it wins for a single column, whose decimal commas then stay in their cells. */
const delimiters = ['\t', ',', ';', '|'];

export interface Header {
  format: TableFormat;
  columns: ColumnNames;
  delimiter: string;
  linesAbove: string[];
}

export function firstLines(head: string): string[] {
  return head.split('\n', maxLinesAboveHeader + 1);
}

/** The columns that a line would name under each delimiter. */
export function splits(line: string): { delimiter: string; columns: ColumnNames }[] {
  return delimiters
    .filter((delimiter, index) => index === 0 || line.includes(delimiter))
    .map((delimiter) => ({ delimiter, columns: new ColumnNames(rowsOf(line, delimiter)[0] ?? []) }));
}

/** Finds a table's header below any titles and notes. `formats` has the most particular first. */
export function findHeader(head: string, formats: readonly TableFormat[]): Header | undefined {
  const lines = firstLines(head);
  let best: Header | undefined;
  for (const [index, line] of lines.entries()) {
    // A title such as "Frame times" reads as a header too, so the search goes on until the numbers start.
    if (best && startsData(line, best)) break;
    for (const { delimiter, columns } of splits(line)) {
      const format = formats.find((candidate) => candidate.recognises(columns));
      if (!format) continue;
      const found = { format, columns, delimiter, linesAbove: lines.slice(0, index) };
      if (!best || outranks(found, best, formats)) best = found;
    }
  }
  return best;
}

/** For a file that has a number on each line and no header. Only a title or comments may stand above them. */
export function findBareColumn(head: string, format: TableFormat): Header | undefined {
  const lines = firstLines(head);
  const first = lines.findIndex(looksNumeric);
  const linesAbove = lines.slice(0, first);
  const isAside = (line: string, index: number) =>
    /^\s*($|#|\/\/|```|sep=)|frame|render/i.test(line) ||
    linesAbove.slice(index).some((below) => !below.trim());
  const filled = lines.slice(first).filter((line) => line.trim());
  const isColumn = first >= 0 && filled.filter(looksNumeric).length >= 0.8 * filled.length;
  if (!isColumn || !linesAbove.every(isAside)) return undefined;
  return { format, columns: new ColumnNames([]), delimiter: delimiters[0], linesAbove };
}

function startsData(line: string, { delimiter, columns }: Header): boolean {
  const cells = rowsOf(line, delimiter)[0] ?? [];
  return cells.some((cell, column) => Boolean(columns.keys[column]) && looksNumeric(cell));
}

function outranks(found: Header, best: Header, formats: readonly TableFormat[]): boolean {
  if (found.format !== best.format) return formats.indexOf(found.format) < formats.indexOf(best.format);
  return found.columns.keys.length >= best.columns.keys.length;
}
