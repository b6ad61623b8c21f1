import { Buffer } from 'node:buffer';

const digitZero = 48;

/** Below this, each half of a number's digits fits a small integer. */
const maxQuickInteger = 1e15;

/** Gathers text as bytes. Joining strings for a million frames a second would be slow, and fill the heap. */
export class TextBuffer {
  length = 0;
  private bytes = Buffer.allocUnsafeSlow(1 << 16);

  add(text: string): void {
    this.reserve(3 * text.length);
    // A call into the runtime costs more than a few characters do.
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 127 || i > 4) return void (this.length += this.bytes.write(text.slice(i), this.length));
      this.bytes[this.length++] = code;
    }
  }

  /** As JSON writes it. */
  addNumber(value: number): void {
    if (!(value >= 0 && value < maxQuickInteger && Number.isInteger(value)))
      return this.add(JSON.stringify(value));
    this.reserve(16);
    const high = Math.floor(value / 1e8);
    const low = value - high * 1e8;
    if (high) this.addDigits(high, digitsOf(high));
    this.addDigits(low, high ? 8 : digitsOf(low));
  }

  take(): string {
    const text = this.bytes.toString('utf8', 0, this.length);
    this.length = 0;
    return text;
  }

  private addDigits(value: number, count: number): void {
    const { bytes, length } = this;
    for (let at = length + count - 1, rest = value | 0; at >= length; at--, rest = (rest / 10) | 0) {
      bytes[at] = digitZero + (rest % 10);
    }
    this.length += count;
  }

  private reserve(count: number): void {
    if (this.length + count > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], 2 * (this.length + count));
  }
}

function digitsOf(value: number): number {
  let digits = 1;
  for (let limit = 10; value >= limit; limit *= 10) digits++;
  return digits;
}
