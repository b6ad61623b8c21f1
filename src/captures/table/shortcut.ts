/** Stands for a cell that was not copied. */
const unread = '…';

const [newline, carriageReturn, space, quote, point, zero] = [...'\n\r ".0'].map((it) => it.charCodeAt(0));

/** With no more digits than this, they and their power of ten are exact, so the quotient is what Number() gives. */
const maxDigits = 15;
const powersOfTen = Float64Array.from({ length: maxDigits + 1 }, (_, power) => Number(`1e${power}`));

const uses = { none: 0, text: 1, number: 2 };

/**
 * Takes a few columns from ordinary rows: those of the usual width, with no quotes and a filled first cell.
 * It makes no string of a plain number, nor of a cell that repeats the one above, and so is several times as
 * quick as the parser, which gets whatever is not ordinary.
 */
export class Shortcut {
  /** The latest row. The next takes its place. */
  readonly row: string[];
  /** Its plain numbers, whose cells are unread. NaN for other cells. */
  readonly numbers: Float64Array;
  private readonly uses: Uint8Array;
  private readonly delimiter: number;
  private text = '';
  private rowStart = 0;

  constructor(delimiter: string, width: number, columns: readonly number[], numeric: ReadonlySet<number>) {
    this.delimiter = delimiter.charCodeAt(0);
    this.row = Array.from({ length: width }, () => unread);
    this.numbers = new Float64Array(width).fill(NaN);
    this.uses = new Uint8Array(width);
    for (const column of columns) this.uses[column] = numeric.has(column) ? uses.number : uses.text;
  }

  /** The latest row as it was written. */
  get line(): string {
    return this.text.slice(this.rowStart, this.text.indexOf('\n', this.rowStart));
  }

  /** Reads the row that starts at `at`, and gives the start of the next. -1 if it is not ordinary, or not whole. */
  read(text: string, at: number): number {
    const lineEnd = text.indexOf('\n', at);
    if (lineEnd < 0 || text.charCodeAt(at) <= space || text.charCodeAt(at) === this.delimiter) return -1;
    this.text = text;
    this.rowStart = at;
    for (let column = 0; column < this.uses.length; column++) {
      if (at > lineEnd) return -1;
      const use = this.uses[column];
      if (use === uses.none) at = this.endOfCell(text, at);
      else at = use === uses.number ? this.readNumber(text, at, column) : this.readText(text, at, column);
      if (at++ < 0) return -1;
    }
    return at > lineEnd ? at : -1;
  }

  /** These three give the end of the cell, or -1 if it has a quote. */
  private endOfCell(text: string, at: number): number {
    for (; ; at++) {
      const code = text.charCodeAt(at);
      if (code === this.delimiter || code === newline) return at;
      if (code === quote) return -1;
    }
  }

  private readText(text: string, from: number, column: number): number {
    const above = this.row[column];
    let same = 0;
    while (same < above.length && above.charCodeAt(same) === text.charCodeAt(from + same)) same++;
    const end = this.endOfCell(text, from + same);
    if (end >= 0 && (same < above.length || end > from + same)) this.row[column] = text.slice(from, end);
    return end;
  }

  private readNumber(text: string, from: number, column: number): number {
    let at = from;
    let pointAt = -1;
    let whole = 0;
    let code = text.charCodeAt(at);
    for (; ; code = text.charCodeAt(++at)) {
      if (code >= zero && code <= zero + 9) whole = 10 * whole + (code - zero);
      else if (code === point && pointAt < 0) pointAt = at;
      else break;
    }
    const digits = at - from - (pointAt < 0 ? 0 : 1);
    const decimals = pointAt < 0 ? 0 : at - pointAt - 1;
    if (code === carriageReturn) code = text.charCodeAt(++at);
    if ((code !== this.delimiter && code !== newline) || digits === 0 || digits > maxDigits) {
      this.numbers[column] = NaN;
      return this.readText(text, from, column);
    }
    this.numbers[column] = whole / powersOfTen[decimals];
    this.row[column] = unread;
    return at;
  }
}
