import { formatCount, plural } from '../../frames/format';
import { CaptureError, excerpt } from '../error';
import { maxRowsWithoutFrame } from '../limits';
import type { Reader, ReadResult, ReadOptions, Sink } from '../reader';
import { keyOf } from './columns';
import { looksCutOff } from './cutOff';
import type { RowReader, ValueOf } from './format';
import type { Header } from './header';
import { decimalMarkOf, numberReader } from './numbers';
import { isBlank, RowSplitter, rowsOf, type Row } from './rows';
import { Shortcut } from './shortcut';
import { Totals } from './totals';

const maxFirstRows = 500;
/** Enough of a wide table to show its decimal mark. */
const maxFirstCells = 2000;

const noFrameTime = 'the frame time is missing, not a number, zero or less, or over an hour';
const isTotal = 'a total or an average stands in place of a frame';
const tooManyCells =
  'there are more cells than the header has, as when decimal commas are mixed with commas between cells';

/** What all tables have in common: rows below a header, some of them blank, damaged or cut off. */
export class TableReader implements Reader {
  private readonly splitter: RowSplitter;
  private readonly shortcut?: Shortcut;
  private readonly rows: RowReader;
  private readonly firstRows: Row[];
  private readonly totals?: Totals<{ row: Row; number: number }>;
  private readonly skipped = new Map<string, { rows: number; firstRow: number; text: string }>();
  private lengthToSkip: number;
  private rowNumber: number;
  private lastFrameRow = 0;
  private lastFrame: Row = [];
  /** The end of the text so far, which holds the cells that the shortcut left unread. */
  private lastPieces = ['', ''];

  constructor(
    head: string,
    private readonly header: Header,
    fileName: string,
    private readonly options: ReadOptions,
    private readonly sink: Sink,
  ) {
    const { columns, delimiter, linesAbove } = header;
    this.rowNumber = linesAbove.length + (columns.names.length > 0 ? 1 : 0);
    this.lengthToSkip = head.split('\n', this.rowNumber).reduce((sum, line) => sum + line.length + 1, 0);
    const firstRows = rowsOf(head.slice(this.lengthToSkip), delimiter)
      .filter((row) => !isBlank(row))
      .slice(0, maxFirstRows);
    this.firstRows = firstRows;
    // Spreadsheets separate with semicolons only where the comma marks decimals.
    const mark =
      decimalMarkOf(firstRows.flat().slice(0, maxFirstCells)) ?? (delimiter === ';' ? ',' : undefined);
    const withPoints = new Set<number>();
    const numbers = (column: number): ValueOf => {
      if (column < 0) return () => NaN;
      const cells = firstRows.map((row) => row[column] ?? '');
      const read = numberReader(cells, mark);
      // Elsewhere a point may stand between thousands.
      if (read('1.234') === 1.234) withPoints.add(column);
      return (row) => {
        const { shortcut } = this;
        return row === shortcut?.row && shortcut.numbers[column] >= 0
          ? shortcut.numbers[column]
          : read(row[column]);
      };
    };
    this.rows = header.format.open({ fileName, linesAbove, columns, firstRows, numbers }, options, sink);
    const { summedColumn } = this.rows;
    if (summedColumn !== undefined) {
      this.totals = new Totals(
        firstRows,
        summedColumn,
        numbers(summedColumn),
        ({ row, number }) => this.readFrame(row, number),
        ({ row, number }) => this.count(isTotal, row, number),
      );
    }
    // OCAT's first row is wider than the rest.
    const usualWidth = Math.min(firstRows.at(1)?.length ?? 0, columns.keys.length);
    const used = this.rows.columns?.filter((column) => column >= 0);
    if (usualWidth > 1 && used?.every((column) => column < usualWidth))
      this.shortcut = new Shortcut(delimiter, usualWidth, used, withPoints);
    this.splitter = new RowSplitter(delimiter, this.shortcut);
  }

  push(text: string): void {
    const body = text.slice(this.lengthToSkip);
    this.lengthToSkip -= text.length - body.length;
    if (body) this.lastPieces = [this.lastPieces[1], body];
    this.splitter.push(body, (row) => this.read(row));
  }

  finish(): ReadResult {
    const last = this.splitter.finish();
    // A row may begin with empty cells, whereas a spreadsheet's empty rows are as wide as the rest.
    const isBegun = last && last.row.length > 1 && last.row.length < this.lastFrame.length;
    const mayBeFrame = last && (isBegun || !isPadding(last.row)) && !this.rows.readOther?.(last.row);
    const cutOff =
      mayBeFrame &&
      (last.inQuotes || looksCutOff(last.row, this.lastFrameInFull(), this.firstRows.slice(0, -1)));
    if (mayBeFrame && !cutOff) this.read(last.row);
    this.totals?.end();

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
    if ((row !== this.shortcut?.row && isPadding(row)) || this.rows.readOther?.(row)) return;
    if (this.overflows(row)) this.skip(tooManyCells, row, this.rowNumber);
    else if (this.totals) this.totals.add({ row, number: this.rowNumber });
    else this.readFrame(row, this.rowNumber);
  }

  private lastFrameInFull(): Row {
    if (this.lastFrame !== this.shortcut?.row) return this.lastFrame;
    const wholeLines = this.lastPieces.join('').split('\n').slice(0, -1);
    const rows = wholeLines.map((line) => line.split(this.header.delimiter));
    return rows.findLast((row) => row.length === this.lastFrame.length) ?? this.lastFrame.map(() => '');
  }

  private readFrame(row: Row, number: number): void {
    if (this.rows.read(row)) {
      this.lastFrameRow = number;
      this.lastFrame = row;
    } else if (!this.repeatsHeader(row)) this.skip(noFrameTime, row, number);
  }

  /** As where two logs were joined. */
  private repeatsHeader(row: Row): boolean {
    const { keys } = this.header.columns;
    const columns = this.rows.columns?.filter((column) => column >= 0) ?? [...keys.keys()];
    return keys.length > 0 && columns.every((column) => keyOf(row[column] ?? '') === keys[column]);
  }

  private overflows(row: Row): boolean {
    const width = Math.max(this.header.columns.keys.length, 1);
    return row.length > width && !this.rows.isRagged && !isBlank(row.slice(width));
  }

  private skip(reason: string, row: Row, number: number): void {
    this.rows.skip?.();
    this.count(reason, row, number);
  }

  private count(reason: string, row: Row, number: number): void {
    const known = this.skipped.get(reason);
    if (known) known.rows++;
    else {
      const text = excerpt(row === this.shortcut?.row ? this.shortcut.line : row.join(this.header.delimiter));
      this.skipped.set(reason, { rows: 1, firstRow: number, text });
      // The count comes only at the end, which may be hours away.
      if (this.options.growing) this.sink.skipped(reason);
    }
  }

  private skips(): string[] {
    return [...this.skipped].map(
      ([reason, { rows, firstRow, text }]) =>
        `Skipped ${plural(rows, 'row')} where ${reason} (first at row ${firstRow}: ${text}).`,
    );
  }
}

/** An empty row, or the end of a code fence around a table that was pasted from a chat. */
function isPadding(row: Row): boolean {
  return (row.length === 1 && row[0].startsWith('```')) || isBlank(row);
}
