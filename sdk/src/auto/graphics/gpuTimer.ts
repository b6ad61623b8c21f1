import type { Meter } from './meter';

/** The passes that can be timed in one burst. A frame with more gets no GPU time. */
export const maxTimedPasses = 256;

/** Bursts whose timestamps are being read back. */
export const maxGpuReadings = 16;

const timestampBytes = 8;
const bufferBytes = 2 * maxTimedPasses * timestampBytes;
const usage = { mapRead: 0x1, copySource: 0x4, copyDestination: 0x8, queryResolve: 0x200 };
const mapModeRead = 1;

/** Times a WebGPU device's passes, by a pair of timestamps on each, and reads them in a submission of its own. */
export class GpuTimer {
  #resources?: { querySet: GPUQuerySet; resolved: GPUBuffer };
  readonly #spareBuffers: GPUBuffer[] = [];
  #readings = 0;
  #passes = 0;
  #lastEnd = 0n;

  constructor(
    private readonly device: GPUDevice,
    private readonly meter: Meter,
    private readonly createQuerySet: (descriptor: GPUQuerySetDescriptor) => GPUQuerySet,
  ) {}

  /** The `timestampWrites` of the next pass, if it can be timed. */
  timePass(): GPURenderPassTimestampWrites | undefined {
    if (this.#passes === maxTimedPasses || this.#readings === maxGpuReadings)
      return void this.meter.addUntimedSpan();
    const { querySet } = (this.#resources ??= {
      querySet: this.createQuerySet({ type: 'timestamp', count: 2 * maxTimedPasses }),
      resolved: this.device.createBuffer({ size: bufferBytes, usage: usage.queryResolve | usage.copySource }),
    });
    if (!this.#passes) {
      let durationMs: number | undefined;
      this.meter.addGpuSpan(() => durationMs);
      this.meter.atEnd(() => void this.#read().then((ms) => (durationMs = ms)));
    }
    const at = 2 * this.#passes++;
    return { querySet, beginningOfPassWriteIndex: at, endOfPassWriteIndex: at + 1 };
  }

  async #read(): Promise<number> {
    const { device } = this;
    const { querySet, resolved } = this.#resources!;
    const count = 2 * this.#passes;
    this.#passes = 0;
    this.#readings++;
    try {
      const buffer =
        this.#spareBuffers.pop() ??
        device.createBuffer({ size: bufferBytes, usage: usage.mapRead | usage.copyDestination });
      const encoder = device.createCommandEncoder();
      encoder.resolveQuerySet(querySet, 0, count, resolved, 0);
      encoder.copyBufferToBuffer(resolved, 0, buffer, 0, count * timestampBytes);
      device.queue.submit([encoder.finish()]);
      await buffer.mapAsync(mapModeRead);
      const durationMs = this.#busyMs(new BigUint64Array(buffer.getMappedRange(), 0, count));
      buffer.unmap();
      this.#spareBuffers.push(buffer);
      return durationMs;
    } catch {
      // The device is lost.
      return NaN;
    } finally {
      this.#readings--;
    }
  }

  /** The time in which any pass ran, since they may overlap. */
  #busyMs(timestamps: BigUint64Array): number {
    const passes = Array.from({ length: timestamps.length / 2 }, (_, i) =>
      timestamps.subarray(2 * i, 2 * i + 2),
    );
    // A pass that has not been submitted yet leaves the timestamps of an earlier one, or none.
    const areFresh = passes.every(([begin, end]) => begin > 0n && end >= begin && end > this.#lastEnd);
    let busyNs = 0n;
    let doneAt = 0n;
    for (const [begin, end] of passes.sort(([a], [b]) => Number(a - b))) {
      if (end <= doneAt) continue;
      busyNs += end - (begin > doneAt ? begin : doneAt);
      doneAt = end;
    }
    this.#lastEnd = doneAt;
    return areFresh ? Number(busyNs) / 1e6 : NaN;
  }
}
