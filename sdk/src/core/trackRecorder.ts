import { maxZonesPerFrame } from '../protocol/limits';
import { counterRecord, droppedRecord, frameRecord, zoneRecord, zonesDroppedRecord } from './ring';
import type { Writer } from './writer';

export interface CounterState {
  id: number;
  /** NaN while there is nothing to send. */
  value: number;
  /** What the value becomes once a frame has taken it; absent if it stays. */
  resetTo?: number;
}

const clock = performance;

/**
 * All that runs on a game's thread in each frame. It makes no object and no system call: times are kept in
 * fields and typed arrays, because a closure would box them.
 */
export class TrackRecorder {
  readonly counters: CounterState[] = [];
  /** When the frame under way began. NaN if none is, and -Infinity during a pause. */
  protected startMs = NaN;
  readonly #isThread: boolean;
  /** From this thread's clock to the stream's. */
  #skewMs = NaN;
  #workMs = NaN;
  #dropped = 0;
  /** The zones of the frame under way: name id, start, end. */
  readonly #zones = new Float64Array(3 * maxZonesPerFrame);
  #zoneCount = 0;
  #zonesDropped = 0;
  /** Indexes into `#zones`, outermost first. */
  readonly #open = new Int32Array(maxZonesPerFrame);
  #depth = 0;

  /** `gameOriginMs` is the `timeOrigin` of the game's own thread, and is given only on other threads. */
  constructor(
    readonly writer: Writer,
    gameOriginMs?: number,
  ) {
    this.#isThread = !!gameOriginMs;
    this.#skewMs = gameOriginMs ? clock.timeOrigin - gameOriginMs : 0;
  }

  frame(): void {
    const nowMs = clock.now();
    const startMs = this.startMs;
    this.#finish(startMs + this.#skewMs, nowMs - startMs, nowMs, nowMs);
  }

  end(): void {
    this.#workMs = clock.now() - this.startMs;
  }

  record(whenMs: number, durationMs: number): void {
    if (!(whenMs >= 0 && durationMs >= 0 && whenMs + durationMs < 1e14)) {
      return this.writer.warn('record() needs two finite numbers, not negative.');
    }
    const nowMs = clock.now();
    this.#skewMs = whenMs + durationMs - nowMs;
    this.#finish(whenMs, durationMs, nowMs, NaN);
  }

  pause(): void {
    if (this.startMs !== -Infinity && !this.#isThread) this.writer.send({ type: 'pause' });
    this.#finish(NaN, NaN, NaN, -Infinity);
  }

  beginZone(id: number): void {
    if (this.#zoneCount === maxZonesPerFrame) return void this.#zonesDropped++;
    const at = (this.#open[this.#depth++] = 3 * this.#zoneCount++);
    this.#zones[at] = id;
    this.#zones[at + 2] = Infinity;
    this.#zones[at + 1] = clock.now();
  }

  /** Also ends what was left open inside the zone. A zone that is not open in this frame is ignored. */
  endZone(id: number): void {
    const nowMs = clock.now();
    const zones = this.#zones;
    let depth = this.#depth;
    while (depth-- && zones[this.#open[depth]] !== id);
    if (depth < 0) return;
    while (this.#depth > depth) zones[this.#open[--this.#depth] + 2] = nowMs;
    // A worker that takes jobs has no frames, so each outermost zone stands for one.
    if (this.#isThread && !depth && !(this.startMs >= 0)) {
      this.#finish(zones[1] + this.#skewMs, nowMs - zones[1], nowMs, NaN);
    }
  }

  /** A time on this thread's clock, as the stream's messages give it. */
  streamNs(ms = clock.now()): number {
    return toNs(ms + this.#skewMs);
  }

  /** Whether no frame is under way, or the one that is has been for `ms`. */
  isIdle(ms: number): boolean {
    return !(clock.now() - this.startMs < ms);
  }

  /** Reports dropped frames without waiting for another. Frames always leave room for this. */
  flush(): void {
    if (!this.writer.reserve(1) || !this.#dropped) return;
    this.writer.put(droppedRecord, this.#dropped, 0, 0);
    this.writer.publish();
    this.#dropped = 0;
  }

  protected betweenFrames?(): void;

  /**
   * Writes the frame under way, if there is one, and begins the next. It is kept small enough to be inlined,
   * since a real call would box its numbers.
   */
  #finish(whenMs: number, durationMs: number, endMs: number, nextStartMs: number): void {
    if (whenMs >= 0 && this.#beginRecord()) {
      if (this.#zoneCount) this.#putZones(endMs - durationMs, endMs);
      this.writer.put(frameRecord, whenMs, durationMs, this.#workMs);
      this.writer.publish();
    }
    this.startMs = nextStartMs;
    this.#beginNext();
  }

  /** Drops the frame if there is no room for it. Otherwise writes its counters. */
  #beginRecord(): boolean {
    const { writer, counters } = this;
    if (!writer.reserve(this.#zoneCount + counters.length + 4)) {
      this.#dropped++;
      return false;
    }
    if (this.#dropped) this.flush();
    for (let i = 0; i < counters.length; i++) {
      if (counters[i].value * 0 === 0) writer.put(counterRecord, counters[i].id, counters[i].value, 0);
    }
    return true;
  }

  #beginNext(): void {
    const { counters } = this;
    for (let i = 0; i < counters.length; i++) {
      if (counters[i].resetTo !== undefined) counters[i].value = counters[i].resetTo as number;
    }
    this.#zoneCount = this.#zonesDropped = this.#depth = 0;
    this.#workMs = NaN;
    this.betweenFrames?.();
  }

  #putZones(startMs: number, endMs: number): void {
    const zones = this.#zones;
    for (let at = 0; at < 3 * this.#zoneCount; at += 3) {
      const fromMs = Math.max(zones[at + 1], startMs);
      this.writer.put(
        zoneRecord,
        zones[at],
        fromMs - startMs,
        Math.max(Math.min(zones[at + 2], endMs) - fromMs, 0),
      );
    }
    if (this.#zonesDropped) this.writer.put(zonesDroppedRecord, this.#zonesDropped, 0, 0);
  }
}

export function toNs(ms: number): number {
  return Math.round(ms * 1e6);
}
