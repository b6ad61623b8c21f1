/** Stands for a cell that was not copied. */
const unread = '…';

/** As enums, so that the build puts the numbers themselves in the loops. */
const enum Code {
  Newline = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Point = 46,
  Zero = 48,
  Nine = 57,
}

const enum Use {
  None,
  Text,
  Number,
}

/** With no more digits than this, they and their power of ten are exact, so the quotient is what Number() gives. */
const maxDigits = 15;
const powersOfTen = Float64Array.from({ length: maxDigits + 1 }, (_, power) => Number(`1e${power}`));

/**
 * Takes a few columns from ordinary rows: those of the usual width, with no quotes and a filled first cell.
 * It makes no string of a plain number, nor of a cell that repeats the one above, and so is several times as
 * quick as the parser, which gets whatever is not ordinary. Without it, a long PresentMon file takes nearly four
 * times as long to open as the parser alone takes to split it.
 */
export class Shortcut {
  /** The latest row. The next takes its place. */
  readonly row: string[];
  /** Its plain numbers, whose cells are unread. NaN for other cells. */
  readonly numbers: Float64Array;
  private readonly uses: Uint8Array;
  private readonly delimiter: number;
  private text = '';
  /** Those of `text`, which are read several times as quickly from here. */
  private codes = new Uint16Array();
  /** Where in `text` each cell of `row` came from. -1 if from an earlier text, or if it is unread. */
  private readonly cellStarts: Int32Array;
  private rowStart = 0;

  constructor(delimiter: string, width: number, columns: readonly number[], numeric: ReadonlySet<number>) {
    this.delimiter = delimiter.charCodeAt(0);
    this.row = Array.from({ length: width }, () => unread);
    this.numbers = new Float64Array(width).fill(NaN);
    this.cellStarts = new Int32Array(width);
    this.uses = new Uint8Array(width);
    for (const column of columns) this.uses[column] = numeric.has(column) ? Use.Number : Use.Text;
  }

  /** The latest row as it was written. */
  get line(): string {
    return this.text.slice(this.rowStart, this.text.indexOf('\n', this.rowStart));
  }

  /** Reads the ordinary rows of `text` from `at` on, and gives the start of the first that is not, or not whole. */
  take(text: string, at: number, onRow: (row: readonly string[]) => void): number {
    if (this.codes.length < text.length) this.codes = new Uint16Array(text.length);
    Buffer.from(this.codes.buffer).write((this.text = text), 'utf16le');
    this.cellStarts.fill(-1);
    for (const end = text.lastIndexOf('\n'); at < end;) {
      const next = this.readRow((this.rowStart = at));
      if (next < 0) break;
      at = next;
      onRow(this.row);
    }
    return at;
  }

  private readRow(at: number): number {
    const { codes, uses, delimiter } = this;
    if (codes[at] <= Code.Space || codes[at] === delimiter) return -1;
    for (let column = 0; column < uses.length; column++) {
      const from = at;
      const use: Use = uses[column];
      if (use === Use.Number) at = this.readNumber(from, column);
      const isText = use === Use.Text || (use === Use.Number && at === from);
      let code = codes[at];
      while (code !== delimiter && code !== Code.Newline && code !== Code.Quote) code = codes[++at];
      if (code !== (column === uses.length - 1 ? Code.Newline : delimiter)) return -1;
      if (isText) this.keepText(from, at, column);
      at++;
    }
    return at;
  }

  private keepText(from: number, to: number, column: number): void {
    const { codes } = this;
    const above = this.cellStarts[column];
    if (above >= 0 && this.row[column].length === to - from) {
      let same = 0;
      while (from + same < to && codes[from + same] === codes[above + same]) same++;
      if (from + same === to) return;
    }
    this.row[column] = this.text.slice(from, to);
    this.cellStarts[column] = from;
  }

  /** Gives the end of the cell if it is a plain number, and otherwise its start. */
  private readNumber(from: number, column: number): number {
    const { codes } = this;
    let at = from;
    let pointAt = -1;
    let whole = 0;
    let code = codes[at];
    for (; ; code = codes[++at]) {
      if (code >= Code.Zero && code <= Code.Nine) whole = 10 * whole + (code - Code.Zero);
      else if (code === Code.Point && pointAt < 0) pointAt = at;
      else break;
    }
    const digits = at - from - (pointAt < 0 ? 0 : 1);
    const decimals = pointAt < 0 ? 0 : at - pointAt - 1;
    if (code === Code.Return) code = codes[++at];
    const isPlain = (code === this.delimiter || code === Code.Newline) && digits > 0 && digits <= maxDigits;
    this.numbers[column] = isPlain ? whole / powersOfTen[decimals] : NaN;
    if (!isPlain) return from;
    this.row[column] = unread;
    this.cellStarts[column] = -1;
    return at;
  }
}
