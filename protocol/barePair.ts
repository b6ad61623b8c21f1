import type { Frame } from './messages';

/** Up to here, adding digit by digit is exact. */
const maxDigits = 15;

const opening = 91;
const comma = 44;
const closing = 93;
const zero = 48;

/** Reads the commonest line, two whole numbers, several times faster than JSON.parse. Leaves all else to it. */
export function barePair(line: string): Frame | undefined {
  if (line.charCodeAt(0) !== opening) return undefined;
  let when = -1;
  let value = 0;
  let digits = 0;
  for (let at = 1; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code >= zero && code <= zero + 9) {
      // JSON allows no leading zero.
      if (++digits > maxDigits || (digits === 2 && value === 0)) return undefined;
      value = 10 * value + (code - zero);
    } else if (digits && when < 0 && code === comma) {
      when = value;
      value = digits = 0;
    } else {
      return digits && when >= 0 && code === closing && at === line.length - 1
        ? frameOf(when, value)
        : undefined;
    }
  }
  return undefined;
}

/** V8 stores an array of two numbers otherwise than one with detail, and would convert each where both are read. */
function frameOf(when: number, duration: number): Frame {
  const frame: Frame = [when, duration, undefined];
  frame.pop();
  return frame;
}
