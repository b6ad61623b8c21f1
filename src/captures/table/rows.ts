import Papa from 'papaparse';
import { CaptureError } from '../error';
import { maxRowLength } from '../limits';
import type { Shortcut } from './shortcut';

export type Row = readonly string[];

function parse(text: string, delimiter: string, leaveLastRow: boolean): Papa.ParseResult<string[]> {
  // Papa.parse would stream too, but holds an unfinished row of any length.
  // Its "fast mode" splits every row twice, and measures slower.
  return new Papa.Parser({ delimiter, newline: '\n', fastMode: false }).parse(
    text,
    0,
    leaveLastRow,
  ) as Papa.ParseResult<string[]>;
}

export function rowsOf(text: string, delimiter: string): Row[] {
  return parse(text, delimiter, false).data;
}

export function isBlank(row: Row): boolean {
  return row.every((cell) => cell.trim() === '');
}

/** Cuts text that arrives in arbitrary pieces into rows, and never holds more than one row's limit. */
export class RowSplitter {
  private rest = '';

  constructor(
    private readonly delimiter: string,
    private readonly shortcut?: Shortcut,
  ) {}

  /** A row of the shortcut's is good only until `onRow` returns. */
  push(text: string, onRow: (row: Row) => void): void {
    const { shortcut } = this;
    // Joining all of the text to the rest would copy it.
    let at = shortcut && this.rest ? text.indexOf('\n') + 1 : 0;
    if (at > 0) this.parseRows(text.slice(0, at), onRow);
    if (shortcut && !this.rest) at = shortcut.take(text, at, onRow);
    this.parseRows(text.slice(at), onRow);
  }

  /** The last row, if no line end followed it. */
  finish(): { row: Row; inQuotes: boolean } | undefined {
    const { data, errors } = parse(this.rest, this.delimiter, false);
    const inQuotes = errors.some(({ code }) => code === 'MissingQuotes');
    if (errors.length > 0 && this.rest.trimEnd().includes('\n')) throw unclosedQuote();
    return data.length > 0 ? { row: data[0], inQuotes } : undefined;
  }

  private parseRows(text: string, onRow: (row: Row) => void): void {
    const pending = this.rest + text;
    if (!pending.includes('\n')) this.rest = pending;
    else {
      const { data, errors, meta } = parse(pending, this.delimiter, true);
      // After a stray quote, the parser takes every line up to the next quote for one cell.
      if (errors.some(({ row = -1 }) => data[row]?.some((cell) => cell.includes('\n'))))
        throw unclosedQuote();
      this.rest = pending.slice(meta.cursor);
      for (const row of data) onRow(row);
    }
    if (this.rest.length <= maxRowLength) return;
    if (this.rest.includes('\n')) throw unclosedQuote();
    throw new CaptureError(
      `A row is longer than the limit of ${maxRowLength / 1024} kB. Check that the file has line ends.`,
    );
  }
}

function unclosedQuote(): CaptureError {
  return new CaptureError(
    'A cell opens a quote (") that is never closed, which would hide the rows after it. Close or remove it.',
  );
}
