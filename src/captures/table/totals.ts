import type { ValueOf } from './format';
import type { Row } from './rows';

/** Rows of sums, means, extremes and percentiles that may end a table. */
const maxTailRows = 8;

/** With fewer frames, a last one that is as long as all the rest may be chance. */
const minFramesForSum = 20;

/** A mean is often rounded to two decimals. */
const meanTolerance = 5e-4;
const sumTolerance = 1e-4;

const missing = /^\W*(n\/?a|nan|null|none|-|)\W*$|^\s*#/i;

/** Words in any script, or a sign such as ∑, as against a number or a date. */
function isLabel(cell = ''): boolean {
  return (
    /^\W*\p{L}|\p{L}{2}|^\s*[^\0-\x7f]\s*$/u.test(cell) && (!missing.test(cell) || /[^\0-\x7f]/.test(cell))
  );
}

/**
 * Keeps rows of totals and averages from being read as frames, in any language. One is known by words in a column
 * of numbers, or by standing at the end with the sum or the mean of the rows above it.
 */
export class Totals<Item extends { row: Row }> {
  private readonly labelColumns: number[];
  private readonly numberColumns: number[];
  private tail: Item[] = [];
  private previous: Row = [];
  private frames = 0;
  private sum = 0;

  constructor(
    firstRows: readonly Row[],
    column: number,
    private readonly valueOf: ValueOf,
    private readonly onFrame: (item: Item) => void,
    private readonly onTotal: (item: Item) => void,
  ) {
    const beside = column > 0 ? [0, column - 1] : [1];
    const holdsNumbers = (each: number) =>
      firstRows.filter((row) => /\d/.test(row[each] ?? '') && !isLabel(row[each])).length >
      firstRows.length / 2;
    this.labelColumns = [...new Set(beside)];
    this.numberColumns = this.labelColumns.filter(holdsNumbers);
  }

  add(item: Item): void {
    const { row } = item;
    const isRelabelled = this.isRelabelled(row);
    if (this.tail.length > 0 && (isRelabelled || row.length === 1) && this.tail.length < maxTailRows) {
      this.tail.push(item);
    } else if (this.numberColumns.some((column) => isLabel(row[column])) && this.valueOf(row) > 0) {
      this.onTotal(item);
    } else {
      for (const held of this.tail.splice(0)) this.pass(held);
      if (this.sumsUp(row, isRelabelled)) this.tail.push(item);
      else this.pass(item);
    }
    this.previous = row;
  }

  end(): void {
    for (const held of this.tail.splice(0)) this.onTotal(held);
  }

  private isRelabelled(row: Row): boolean {
    return this.labelColumns.some((column) =>
      this.numberColumns.includes(column)
        ? !/^\s*[\d+-]/.test(row[column] ?? '')
        : row[column] !== this.previous[column],
    );
  }

  private sumsUp(row: Row, isRelabelled: boolean): boolean {
    const { frames, sum, previous } = this;
    const value = this.valueOf(row);
    const isSum = Math.abs(value - sum) <= sumTolerance * sum;
    if (isRelabelled && frames > 2) return isSum || Math.abs(value * frames - sum) <= meanTolerance * sum;
    return isSum && frames >= minFramesForSum && Number(row[0]) !== Number(previous[0]) + 1;
  }

  private pass(item: Item): void {
    const value = this.valueOf(item.row);
    if (value > 0) {
      this.frames++;
      this.sum += value;
    }
    this.onFrame(item);
  }
}
