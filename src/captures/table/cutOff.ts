import type { Row } from './rows';

/** With fewer rows than this, cells may be alike by chance. */
const minRowsForHabit = 10;

/** The digits of a number before its decimal mark, and those after. */
const numberPattern = /^[+-]?(\d+)(?:[.,](\d*))?$/;

/**
 * Whether a last row with no line end was cut off while it was written. A whole file may lack its last line end too,
 * so the row is held against the one before it, and its last cell against the habits of `firstRows`.
 */
export function looksCutOff(row: Row, previous: Row, firstRows: readonly Row[]): boolean {
  if (row.length < previous.length) return true;
  const cellOf = (cells: Row) => cells[row.length - 1]?.trim() ?? '';
  const [cell, above] = [row, previous].map(cellOf);
  const column = firstRows.map(cellOf);
  if (cell === '') return above !== '' && !column.includes('');
  if (/^[+-]?\d*[.,]$|^[+-]$|\de[+-]?$/i.test(cell)) return true;
  const isHabit = (holds: (other: string, index: number) => boolean) =>
    column.length >= minRowsForHabit && column.every(holds);
  if (!numberPattern.test(cell) || !numberPattern.test(above)) {
    // A name or a time of day has been cut if it is the beginning of something longer that the column always holds.
    return cell.length < above.length && isHabit((other) => other.length === above.length);
  }
  const hasFixedDecimals = isHabit((other) => decimalsOf(other) === decimalsOf(above));
  if (hasFixedDecimals && decimalsOf(cell) < decimalsOf(above)) return true;
  // A clock or a count falls when it loses digits, and any other number loses at least its order of magnitude.
  const rises =
    column.length > 2 && column.every((other, i) => i === 0 || valueOf(other) > valueOf(column[i - 1]));
  if (rises && cell.length < above.length && valueOf(cell) <= valueOf(above)) return true;
  return (
    decimalsOf(cell) === 0 &&
    isHabit((other) => valueOf(other) > 4 * valueOf(cell) && other.length > cell.length)
  );
}

function decimalsOf(cell: string): number {
  return numberPattern.exec(cell)?.[2]?.length ?? 0;
}

function valueOf(cell: string): number {
  return Number(cell.replace(',', '.'));
}
