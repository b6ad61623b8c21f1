import type { Meter } from './meter';
import { wrap } from '../wrap';

/** From a call's arguments to the bytes that it sends to the GPU. It must not throw, whatever they are. */
export type CountBytes = (args: unknown[]) => number;

/** Reading the clock costs more than a small upload. So a buffer is timed only from this size, once a burst has sent this total. */
const timedBufferBytes = 1 << 10;
const timedTotalBytes = 1 << 18;

export function wrapUploads(
  meter: Meter,
  owner: object | undefined,
  what: 'buffers' | 'textures',
  calls: Record<string, CountBytes>,
): void {
  wrap(owner, Object.keys(calls), (native, name) => {
    const countBytes = calls[name];
    return function (...args) {
      if (!meter.isOn) return native.apply(this, args);
      const bytes = countBytes(args);
      const isTimed =
        what === 'textures' || (bytes >= timedBufferBytes && meter.uploadedBytes + bytes >= timedTotalBytes);
      const startMs = isTimed ? performance.now() : undefined;
      const result = native.apply(this, args);
      meter.stall('upload', what, startMs).bytes += bytes;
      meter.uploadedBytes += bytes;
      return result;
    };
  });
}

export function toCount(value: unknown): number {
  return typeof value === 'number' && value > 0 ? value : 0;
}

/** The bytes of a buffer or a view, or of a range of its elements. */
export function dataBytes(data: unknown, offset?: unknown, length?: unknown): number {
  const { byteLength, BYTES_PER_ELEMENT: elementBytes = 1 } = (data ?? {}) as Partial<Uint8Array>;
  const restBytes = toCount(toCount(byteLength) - toCount(offset) * elementBytes);
  return Math.min(toCount(length) * elementBytes || Infinity, restBytes);
}

/** The pixels in an image, a canvas, a bitmap or a video. */
export function pixelsOf(source: unknown): number {
  const image = (source ?? {}) as Partial<HTMLImageElement & HTMLVideoElement & VideoFrame>;
  return (
    toCount(image.naturalWidth ?? image.videoWidth ?? image.displayWidth ?? image.width) *
    toCount(image.naturalHeight ?? image.videoHeight ?? image.displayHeight ?? image.height)
  );
}
