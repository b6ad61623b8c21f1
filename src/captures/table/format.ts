import type { Session } from '../../frames/analysis/session';
import type { Reading, ReadOptions } from '../reader';
import type { Columns } from './columns';
import type { Row } from './rows';

export interface Table {
  /** The file's name, for a format that does not name the game. */
  fileName: string;
  linesAbove: readonly string[];
  columns: Columns;
  /** The first rows, from which a format can tell units before it reads. */
  sample: readonly Row[];
  /** Reads one column as numbers: NaN where a cell, or the column, is missing. */
  numbers(column: number): (row: Row) => number;
}

export interface RowReader {
  /** The only columns that `read` looks at, if they are few. Other cells may then be left unread. */
  columns?: readonly number[];
  /** False if the row has no usable frame time. */
  read(row: Row): boolean;
  finish(): Reading;
}

export interface TableFormat {
  recognises(columns: Columns): boolean;
  open(table: Table, options: ReadOptions, session: Session): RowReader;
}

/** The median of what is above zero in a column of the sample, or NaN. */
export function typical(table: Table, valueOf: (row: Row) => number): number {
  const values = table.sample.map(valueOf).filter((value) => value > 0);
  return values.sort((a, b) => a - b)[values.length >> 1] ?? NaN;
}
