import type { Frame } from './messages';

/** Up to here, adding digit by digit is exact. */
const maxDigits = 15;

const [opening, comma, closing, zero] = [...'[,]0'].map((character) => character.charCodeAt(0));

/** Reads the commonest line, two whole numbers, several times faster than JSON.parse. Leaves all else to it. */
export function barePair(line: string): Frame | undefined {
  const last = line.length - 1;
  if (line.charCodeAt(0) !== opening || line.charCodeAt(last) !== closing) return undefined;
  let middle = 1;
  while (middle < last && line.charCodeAt(middle) !== comma) middle++;
  const when = wholeNumber(line, 1, middle);
  const duration = wholeNumber(line, middle + 1, last);
  return when >= 0 && duration >= 0 ? [when, duration] : undefined;
}

/** NaN unless the text is digits alone, as JSON allows them. */
function wholeNumber(line: string, from: number, to: number): number {
  if (to <= from || to - from > maxDigits || (to - from > 1 && line.charCodeAt(from) === zero)) return NaN;
  let value = 0;
  for (let at = from; at < to; at++) {
    const digit = line.charCodeAt(at) - zero;
    if (digit < 0 || digit > 9) return NaN;
    value = 10 * value + digit;
  }
  return value;
}
