import { formatCount, plural } from '../../frames/format';
import type { Session } from '../../frames/analysis/session';
import { CaptureError, excerpt } from '../error';
import { maxRowsWithoutFrame } from '../limits';
import type { Reader, Reading, ReadOptions } from '../reader';
import type { RowReader } from './format';
import type { Header } from './header';
import { decimalMarkOf, numberReader } from './numbers';
import { isBlank, RowSplitter, rowsOf, type Row } from './rows';
import { Shortcut } from './shortcut';

const maxSampleRows = 500;
/** Enough of a wide table to show its decimal mark. */
const maxSampleCells = 2000;
/** With fewer rows than this, equal numbers of decimals may be chance. */
const minRowsForFixedDecimals = 10;

const noFrameTime = 'the frame time is missing, not a number, zero or less, or over an hour';
const tooManyCells =
  'there are more cells than the header has, as when decimal commas are mixed with commas between cells';

/** What all tables have in common: rows below a header, some of them blank, damaged or cut off. */
export class TableReader implements Reader {
  private readonly splitter: RowSplitter;
  private readonly rows: RowReader;
  private readonly sample: Row[];
  private readonly skipped = new Map<string, { rows: number; firstRow: number; text: string }>();
  private lengthToSkip: number;
  private rowNumber: number;
  private lastFrameRow = 0;
  private lastWidth = 0;

  constructor(
    head: string,
    private readonly header: Header,
    fileName: string,
    options: ReadOptions,
    session: Session,
  ) {
    const { columns, delimiter, linesAbove } = header;
    this.rowNumber = linesAbove.length + 1;
    this.lengthToSkip = head.split('\n', this.rowNumber).join('\n').length + 1;
    const sample = rowsOf(head.slice(this.lengthToSkip), delimiter)
      .filter((row) => !isBlank(row))
      .slice(0, maxSampleRows);
    this.sample = sample;
    // Spreadsheets separate with semicolons only where the comma marks decimals.
    const mark =
      decimalMarkOf(sample.flat().slice(0, maxSampleCells)) ?? (delimiter === ';' ? ',' : undefined);
    const numbers = (column: number): ((row: Row) => number) => {
      if (column < 0) return () => NaN;
      const cells = sample.map((row) => row[column] ?? '');
      const read = numberReader(cells, mark);
      return (row) => read(row[column]);
    };
    this.rows = header.format.open({ fileName, linesAbove, columns, sample, numbers }, options, session);
    // OCAT's first row is wider than the rest.
    const usualWidth = Math.min(sample.at(1)?.length ?? 0, columns.keys.length);
    const shortcut = this.rows.columns && Shortcut.for(delimiter, usualWidth, this.rows.columns);
    this.splitter = new RowSplitter(delimiter, shortcut);
  }

  push(text: string): void {
    const body = text.slice(this.lengthToSkip);
    this.lengthToSkip -= text.length - body.length;
    for (const row of this.splitter.push(body)) this.read(row);
  }

  finish(): Reading {
    const last = this.splitter.finish();
    const cutOff = last && !isPadding(last.row) && (last.inQuotes || this.looksCutOff(last.row));
    if (last && !cutOff) this.read(last.row);

    const skips = this.skips();
    if (this.lastFrameRow === 0 && skips.length > 0) {
      throw new CaptureError(`No row has a frame. ${skips.join(' ')} Mend the rows, or export them again.`);
    }
    if (cutOff) skips.push('Skipped 1 row, the last, because it is cut off.');
    const reading = this.rows.finish();
    return { ...reading, warnings: [...reading.warnings, ...skips] };
  }

  private read(row: Row): void {
    if (++this.rowNumber - this.lastFrameRow > maxRowsWithoutFrame) {
      throw new CaptureError(
        `Over ${formatCount(maxRowsWithoutFrame)} rows on end have no frame. ${this.skips().join(' ')}`.trimEnd() +
          ' Remove or mend them.',
      );
    }
    if (isPadding(row)) return;
    if (this.overflows(row)) this.skip(row, tooManyCells);
    else if (!this.rows.read(row)) this.skip(row, noFrameTime);
    else {
      this.lastFrameRow = this.rowNumber;
      this.lastWidth = row.length;
    }
  }

  private overflows(row: Row): boolean {
    const { columns } = this.header;
    // OCAT's hardware notes come after the frame's own cells, and may have unquoted commas.
    return (
      row.length > columns.keys.length &&
      !isBlank(row.slice(columns.keys.length)) &&
      !columns.has('motherboard')
    );
  }

  private skip(row: Row, reason: string): void {
    const known = this.skipped.get(reason);
    if (known) known.rows++;
    else {
      const text = excerpt(row.join(this.header.delimiter));
      this.skipped.set(reason, { rows: 1, firstRow: this.rowNumber, text });
    }
  }

  private skips(): string[] {
    return [...this.skipped].map(
      ([reason, { rows, firstRow, text }]) =>
        `Skipped ${plural(rows, 'row')} where ${reason} (first at row ${firstRow}: ${text}).`,
    );
  }

  /** A whole file may lack its last line end too, so the row is judged against those before it. */
  private looksCutOff(row: Row): boolean {
    if (row.length < this.lastWidth) return true;
    const decimalsOf = (cells: Row): number =>
      /[.,](\d*)\s*$/.exec(cells[row.length - 1] ?? '')?.[1].length ?? 0;
    const earlier = this.sample.slice(0, -1).map(decimalsOf);
    return (
      earlier.length >= minRowsForFixedDecimals &&
      earlier.every((decimals) => decimals === earlier[0]) &&
      decimalsOf(row) < earlier[0]
    );
  }
}

/** An empty row, or the end of a code fence around a table that was pasted from a chat. */
function isPadding(row: Row): boolean {
  return (row.length === 1 && row[0].startsWith('```')) || isBlank(row);
}
