import { addHeapCounter } from '../core/track';
import type { TrackTimer } from '../core/trackTimer';

/** Half a frame at 60 FPS, so that each frame can show a collection. Chromium renews the figure every 50 ms. */
const heapEveryMs = 8;

/** A figure that stays the same is still sent this often. */
const heapRepeatMs = 1000;

const clock: Performance & { memory?: { usedJSHeapSize: number } } = performance;

/** Gives each frame of a page the counters' values at its end, the heap's among them. */
export class FrameCounters {
  readonly #setHeapBytes: (bytes: number) => void;
  #heap = { bytes: NaN, readMs: -Infinity, sentMs: -Infinity };
  /** Each counter's value when the latest turn began. */
  readonly #atTurnStart: number[] = [];

  constructor(private readonly timer: TrackTimer) {
    this.#setHeapBytes = addHeapCounter(timer);
  }

  /** Call it as a frame ends. */
  readHeap(): void {
    const [heap, nowMs] = [this.#heap, clock.now()];
    if (nowMs - heap.readMs < heapEveryMs) return;
    heap.readMs = nowMs;
    const bytes = clock.memory?.usedJSHeapSize ?? NaN;
    if (bytes === heap.bytes && nowMs - heap.sentMs < heapRepeatMs) return;
    heap.sentMs = nowMs;
    this.#setHeapBytes((heap.bytes = bytes));
  }

  beginTurn(): void {
    this.readHeap();
    this.timer.counters.forEach(({ value }, i) => (this.#atTurnStart[i] = value));
  }

  /** Runs `endFrame` with the values from before the latest turn. What that turn counted goes to the next frame. */
  asAtTurnStart(endFrame: () => void): void {
    const { counters } = this.timer;
    const latest = counters.map(({ value }) => value);
    counters.forEach((counter, i) => (counter.value = this.#atTurnStart[i] ?? NaN));
    endFrame();
    counters.forEach((counter, i) => {
      const before = this.#atTurnStart[i] ?? NaN;
      const isSum = counter.resetTo !== undefined;
      if (!Object.is(latest[i], before)) counter.value = isSum ? latest[i] - (before || 0) : latest[i];
      this.#atTurnStart[i] = counter.value;
    });
    this.timer.liveCounters = counters.length;
  }
}
