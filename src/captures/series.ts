import { formatCount } from '../frames/format';
import { maxCaptureFrames, maxFrameMs } from '../frames/limits';
import { CaptureError } from './error';

const firstPageLength = 64;
const maxPageLength = 1 << 16;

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

/** One number per frame, held until the end of a file says what to make of them. Growing copies nothing. */
export class Series {
  length = 0;
  private page = new Float64Array(firstPageLength);
  private used = 0;
  private readonly fullPages: Float64Array[] = [];

  push(value: number): void {
    checkFrameCount(++this.length);
    if (this.used === this.page.length) {
      this.fullPages.push(this.page);
      this.page = new Float64Array(Math.min(maxPageLength, 2 * this.used));
      this.used = 0;
    }
    this.page[this.used++] = value;
  }

  *[Symbol.iterator](): Generator<number, undefined> {
    for (const page of this.fullPages) yield* page;
    yield* this.page.subarray(0, this.used);
  }
}
