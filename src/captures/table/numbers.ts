import { CaptureError, excerpt } from '../error';

/** NaN for a cell that is missing or is not a number. */
export type NumberReader = (cell: string | undefined) => number;

export type DecimalMark = '.' | ',';

const plainNumber = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const groupedByCommas = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const groupedByPoints = /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/;
/** `1,234` and `1.234` are each a thousand in one country and one in the next. */
const ambiguous = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const maxNumberLength = 64;

/** The decimal mark that most of these cells prove, if any does. */
export function decimalMarkOf(cells: readonly string[]): DecimalMark | undefined {
  let lead = 0;
  for (const cell of cells) {
    const text = tidy(cell);
    if (!/[.,]/.test(text) || ambiguous.test(text)) continue;
    if (plainNumber.test(text) || groupedByCommas.test(text)) lead++;
    else if (plainNumber.test(text.replace(',', '.')) || groupedByPoints.test(text)) lead--;
  }
  return lead === 0 ? undefined : lead > 0 ? '.' : ',';
}

/** Reads a column in the style that its first cells show, or else in the style of the rest of its table. */
export function numberReader(firstRows: readonly string[], tableMark: DecimalMark | undefined): NumberReader {
  const proven = decimalMarkOf(firstRows);
  const mark = proven ?? (firstRows.some((cell) => cell.includes('.')) ? '.' : tableMark);
  const pointsMayGroup = proven === ',';
  return (cell) => {
    if (!cell) return NaN;
    const quick = pointsMayGroup ? NaN : Number(cell);
    // Number() also takes blanks, hexadecimal and Infinity. Each gives a whole or an endless value.
    if (quick > Math.floor(quick)) return quick;
    const text = tidy(cell);
    if (mark === undefined && text.includes(',') && ambiguous.test(text)) {
      throw new CaptureError(
        `The comma in ${excerpt(cell)} may mark decimals or thousands. ` +
          'Save the file with decimal points and no thousands separators.',
      );
    }
    const plain = toPlain(text, mark, pointsMayGroup);
    const value = plainNumber.test(plain) ? Number(plain) : NaN;
    return Number.isFinite(value) ? value : NaN;
  };
}

export function looksNumeric(cell: string): boolean {
  return /^[+-]?[\d.,]*\d(e[+-]?\d+)?$/i.test(tidy(cell));
}

function toPlain(text: string, mark: DecimalMark | undefined, pointsMayGroup: boolean): string {
  if (ambiguous.test(text)) {
    if (text.includes(',')) return text.replace(',', mark === ',' ? '.' : '');
    return pointsMayGroup ? text.replace('.', '') : text;
  }
  if (groupedByCommas.test(text)) return text.replaceAll(',', '');
  return (groupedByPoints.test(text) ? text.replaceAll('.', '') : text).replace(',', '.');
}

/** Drops padding, quotes that followed a space, and spaces or apostrophes between thousands. */
function tidy(cell: string): string {
  const text = cell.trim();
  if (text.length > maxNumberLength) return '';
  if (!/[^\d.,]/.test(text)) return text;
  return text.normalize('NFKC').replace(/^"|"$|(?<=\d)[ '’](?=\d{3})/g, '');
}
