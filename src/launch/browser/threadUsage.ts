import { readFileSync } from 'node:fs';
import type { Usage } from '../../../protocol/messages';

/** The kernel updates a running thread's figures only at its ticks, so shorter stretches would be mostly noise. */
const stretchMs = 20;

interface SchedulerReading {
  /** On V8's clock, which on Linux is this process's steady clock too. */
  atMs: number;
  ranNs: number;
  queuedNs: number;
}

/** Reads how long the main thread of a browser's process ran, and waited for a core. Only Linux tells. */
export class ThreadUsage {
  private readings: SchedulerReading[] = [];
  private readonly timer = setInterval(() => this.read(), stretchMs).unref();

  constructor(readonly pid: number) {}

  /** The stretches since the last call. `toStreamNs` takes a time on V8's clock, in ms. */
  take(toStreamNs: (ms: number) => number): Usage | undefined {
    const { readings } = this;
    this.readings = readings.slice(-1);
    const stretches = readings.slice(1).flatMap(({ atMs, ranNs, queuedNs }, at) => {
      const before = readings[at];
      return [toStreamNs(atMs) - toStreamNs(before.atMs), ranNs - before.ranNs, queuedNs - before.queuedNs];
    });
    return stretches.length ? { type: 'usage', when: toStreamNs(readings[0].atMs), stretches } : undefined;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private read(): void {
    try {
      const [ranNs, queuedNs] = readFileSync(`/proc/${this.pid}/schedstat`, 'utf8').split(' ').map(Number);
      // A kernel that keeps no such figures gives zeros.
      if (ranNs > 0) this.readings.push({ atMs: Number(process.hrtime.bigint()) / 1e6, ranNs, queuedNs });
    } catch {
      this.stop();
    }
  }
}
