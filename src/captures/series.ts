import { formatCount } from '../frames/format';
import { maxCaptureFrames, maxFrameMs } from '../frames/limits';
import { CaptureError } from './error';

/** Pages spare a long series from being copied as it grows, and small ones suit a file of many short series. */
const pageBits = 10;
const pageLength = 1 << pageBits;

export function isFrameTime(frameMs: number): boolean {
  return frameMs > 0 && frameMs <= maxFrameMs;
}

export function checkFrameCount(frames: number): void {
  if (frames <= maxCaptureFrames) return;
  throw new CaptureError(
    `The file has more than the limit of ${formatCount(maxCaptureFrames)} frames. ` +
      'Split it, or capture a shorter run.',
  );
}

/** One number per frame, held until the end of a file says what to make of them. NaN takes no room. */
export class Series {
  length = 0;
  private readonly pages: (Float64Array | undefined)[] = [];

  push(value: number): void {
    checkFrameCount(this.length + 1);
    const index = this.length++;
    if (Number.isNaN(value)) return;
    (this.pages[index >> pageBits] ??= new Float64Array(pageLength).fill(NaN))[index % pageLength] = value;
  }

  /** NaN past the end. */
  at(index: number): number {
    return this.pages[index >> pageBits]?.[index % pageLength] ?? NaN;
  }
}
