import { setImmediate } from 'node:timers/promises';
import { maxSliceMs } from './limits';

/** Cuts long work into slices, so that the extension host stays responsive and a cancel is heard. */
export class Pacer {
  private sliceStartMs = performance.now();

  constructor(private readonly signal?: AbortSignal) {}

  get due(): boolean {
    return performance.now() - this.sliceStartMs >= maxSliceMs;
  }

  async breathe(): Promise<void> {
    await setImmediate();
    this.signal?.throwIfAborted();
    this.sliceStartMs = performance.now();
  }
}
