import { median } from '../../frames/search';
import type { ReadResult, ReadOptions, Sink } from '../reader';
import type { ColumnNames } from './columns';
import type { Row } from './rows';

/** NaN where the cell, or its column, is missing or is not a number. */
export type ValueOf = (row: Row) => number;

export interface CaptureTable {
  /** The file's name, for a format that does not name the game. */
  fileName: string;
  linesAbove: readonly string[];
  columns: ColumnNames;
  /** The first rows, from which a format can tell units before it reads. */
  firstRows: readonly Row[];
  numbers(column: number): ValueOf;
}

export interface RowReader {
  /** The only columns that `read` looks at, if they are few. Other cells, and those that it reads as numbers, may then be left unread. */
  columns?: readonly number[];
  /** The column that a spreadsheet would add up, where rows of totals must be kept from `read`. */
  summedColumn?: number;
  /** Whether rows may rightly have more cells than the header. */
  isRagged?: boolean;
  /** Takes a row that is rightly no frame, if it is one. */
  readOther?(row: Row): boolean;
  /** False if the row has no usable frame time. */
  read(row: Row): boolean;
  /** A row that may have been a frame has been left out. */
  skip?(): void;
  finish(): ReadResult;
}

export interface TableFormat {
  recognises(columns: ColumnNames): boolean;
  open(table: CaptureTable, options: ReadOptions, sink: Sink): RowReader;
}

/** The median of what is above zero in a column of the first rows, or NaN. */
export function typical(table: CaptureTable, valueOf: ValueOf): number {
  return median(table.firstRows.map(valueOf).filter((value) => value > 0)) ?? NaN;
}
