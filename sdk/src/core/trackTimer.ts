import { maxZonesPerFrame } from '../../../protocol/limits';
import type { PauseReason } from '../../../protocol/messages';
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
 * fields and typed arrays, because a closure or an argument would box them.
 */
export class TrackTimer {
  readonly counters: CounterState[] = [];
  /** How many of them a frame must look at: none, until one is given a value. That spares it a walk of cold memory. */
  liveCounters = 0;
  /** When the frame under way began. NaN if none is, and -Infinity during a pause. */
  protected startMs = NaN;
  readonly #isThread: boolean;
  /** From this thread's clock to the stream's. */
  #skewMs = NaN;
  /** The frame that has just ended: its start on the stream's clock, its length, and its end on this thread's. */
  #whenMs = NaN;
  #durationMs = NaN;
  #endMs = NaN;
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
    this.#whenMs = this.startMs + this.#skewMs;
    this.#durationMs = nowMs - this.startMs;
    this.#endMs = this.startMs = nowMs;
    this.#finish();
  }

  /** Like `frame()` at an earlier time, for a page that learns late that it drew. Zones begun since then move on. */
  frameAt(startMs: number): void {
    const zoneCount = this.#zoneCount;
    while (this.#zoneCount && this.#zones[3 * this.#zoneCount - 2] >= startMs) this.#zoneCount--;
    const earlierZones = this.#zoneCount;
    this.#whenMs = this.startMs + this.#skewMs;
    this.#durationMs = startMs - this.startMs;
    this.#endMs = this.startMs = startMs;
    this.#finish();
    this.#zones.copyWithin(0, 3 * earlierZones, 3 * zoneCount);
    this.#zoneCount = zoneCount - earlierZones;
  }

  end(): void {
    this.#workMs = clock.now() - this.startMs;
  }

  record(whenMs: number, durationMs: number): void {
    if (!(whenMs >= 0 && durationMs >= 0 && whenMs + durationMs < 1e14)) {
      return this.writer.warn('record() needs two finite numbers, not negative.');
    }
    this.#whenMs = whenMs;
    this.#durationMs = durationMs;
    this.#endMs = clock.now();
    this.#skewMs = whenMs + durationMs - this.#endMs;
    this.startMs = NaN;
    this.#finish();
  }

  pause(reason?: PauseReason): void {
    if (this.startMs !== -Infinity && !this.#isThread) this.writer.send({ type: 'pause', reason });
    this.#whenMs = this.startMs = -Infinity;
    this.#finish();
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
      this.#whenMs = zones[1] + this.#skewMs;
      this.#durationMs = nowMs - zones[1];
      this.#endMs = nowMs;
      this.#finish();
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
    this.writer.numbers[this.writer.add(droppedRecord)] = this.#dropped;
    this.writer.publish();
    this.#dropped = 0;
  }

  protected betweenFrames?(): void;

  /** Writes the frame that has just ended, if one has, and begins the next. */
  #finish(): void {
    const { counters, liveCounters } = this;
    if (this.#whenMs >= 0) {
      if (this.writer.reserve(this.#zoneCount + liveCounters + 4)) this.#write();
      else this.#dropped++;
    }
    this.liveCounters = 0;
    for (let i = 0; i < liveCounters; i++) {
      if (counters[i].resetTo !== undefined) counters[i].value = counters[i].resetTo as number;
      if (counters[i].value * 0 === 0) this.liveCounters = i + 1;
    }
    this.#zoneCount = this.#zonesDropped = this.#depth = 0;
    this.#workMs = NaN;
    this.betweenFrames?.();
  }

  #write(): void {
    const { writer, counters } = this;
    const { numbers } = writer;
    if (this.#dropped) this.flush();
    if (this.#zoneCount) this.#writeZones();
    for (let i = 0; i < this.liveCounters; i++) {
      if (counters[i].value * 0 !== 0) continue;
      const at = writer.add(counterRecord);
      numbers[at] = counters[i].id;
      numbers[at + 1] = counters[i].value;
    }
    const at = writer.add(frameRecord);
    numbers[at] = this.#whenMs;
    numbers[at + 1] = this.#durationMs;
    numbers[at + 2] = this.#workMs;
    writer.publish();
  }

  #writeZones(): void {
    const { writer } = this;
    const { numbers } = writer;
    const zones = this.#zones;
    const startMs = this.#endMs - this.#durationMs;
    for (let zone = 0; zone < 3 * this.#zoneCount; zone += 3) {
      const fromMs = Math.max(zones[zone + 1], startMs);
      const at = writer.add(zoneRecord);
      numbers[at] = zones[zone];
      numbers[at + 1] = fromMs - startMs;
      numbers[at + 2] = Math.max(Math.min(zones[zone + 2], this.#endMs) - fromMs, 0);
    }
    if (this.#zonesDropped) numbers[writer.add(zonesDroppedRecord)] = this.#zonesDropped;
  }
}

export function toNs(ms: number): number {
  return Math.round(ms * 1e6);
}
