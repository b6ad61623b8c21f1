import { PerformanceObserver } from 'node:perf_hooks';
import { getHeapStatistics } from 'node:v8';
import { collectionRecord } from '../core/ring';
import type { RingTimer } from '../core/ringTimer';
import { addHeapCounter } from '../core/track';

/** Entries pile up in the runtime until the event loop turns, so a loop that does not is not observed. */
const maxUnturnedMs = 5000;

/** Bun answers `getHeapStatistics` by walking the whole heap, which holds a large game for many frames. */
function usedHeapBytes(): number {
  return process.versions.bun ? process.memoryUsage().heapUsed : getHeapStatistics().used_heap_size;
}

/** Reports heap use and garbage collection, while there is a viewer. */
export class MemoryWatch {
  private readonly setHeapBytes: (bytes: number) => void;
  private observer?: PerformanceObserver;
  private turnedMs = 0;

  constructor(private readonly timer: RingTimer) {
    this.setHeapBytes = addHeapCounter(timer);
  }

  /** Call it from a timer. */
  onLoopTurn(isViewed: boolean): void {
    this.turnedMs = performance.now();
    if (!isViewed) this.stop();
    else this.observer ??= this.observe();
  }

  /** Call it between frames. */
  report(): void {
    this.setHeapBytes(usedHeapBytes());
    if (performance.now() - this.turnedMs > maxUnturnedMs) this.stop();
  }

  stop(): void {
    this.observer?.disconnect();
    this.observer = undefined;
  }

  private observe(): PerformanceObserver | undefined {
    const { supportedEntryTypes } = PerformanceObserver as { supportedEntryTypes?: string[] };
    if (!supportedEntryTypes?.includes('gc')) return undefined;
    const observer = new PerformanceObserver((list) => {
      for (const { startTime, duration } of list.getEntries()) {
        this.timer.addRecord(collectionRecord, startTime + this.timer.skewMs, duration);
      }
    });
    observer.observe({ entryTypes: ['gc'] });
    return observer;
  }
}
