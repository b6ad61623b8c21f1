import { formatCount } from '../frames/format';
import { maxCaptureFrames, maxFrameMs } from '../frames/limits';
import { CaptureError } from './error';

/** Pages spare a long series from being copied as it grows, and small ones suit a file of many short series. */
const pageLength = 1024;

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

/** One number per frame, held until the end of a file says what to make of them. */
export class Series {
  length = 0;
  private readonly pages: Float64Array[] = [];

  push(value: number): void {
    checkFrameCount(this.length + 1);
    if (this.length % pageLength === 0) this.pages.push(new Float64Array(pageLength));
    this.pages[this.pages.length - 1][this.length++ % pageLength] = value;
  }

  at(index: number): number {
    return this.pages[Math.floor(index / pageLength)][index % pageLength];
  }
}
