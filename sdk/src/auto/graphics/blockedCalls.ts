import type { SpanOutbox } from '../callbacks/spanOutbox';
import { type Method, wrap } from '../wrap';
import type { Meter } from './meter';

/** A call that only adds a command to a buffer takes microseconds. One that takes this long has waited for room. */
const blockedCallMs = 2;

/** Calls are first timed once this many drawings in a row have each taken this long. */
const slowDrawingMs = 16;
const slowDrawingsToLook = 3;

/** Timing goes on for this many drawings after the last blocked call. Otherwise it rests for this many slow ones. */
const timedDrawings = 3;
const restingDrawings = 120;

/**
 * Finds where WebGL makes the page wait. When the GPU falls behind, its command buffer fills up, and any call at all
 * may block. Timing every call is too costly for a page that is not waiting, so it is tried only now and then, and
 * only in a page that is slow.
 */
export class BlockedCalls {
  #isWrapped = false;
  #slowInRow = 0;
  #timedLeft = 0;
  #restLeft = 0;

  constructor(
    private readonly meter: Meter,
    private readonly spans: SpanOutbox,
  ) {}

  /** After each turn that drew with the GPU. */
  onDrawing(durationMs: number): void {
    this.#slowInRow = durationMs >= slowDrawingMs ? this.#slowInRow + 1 : 0;
    if (this.#timedLeft) return void this.#timedLeft--;
    if (!this.meter.isOn || this.#slowInRow < slowDrawingsToLook || this.#restLeft-- > 0) return;
    this.#timedLeft = timedDrawings;
    this.#restLeft = restingDrawings;
    if (!this.#isWrapped) this.#wrapAll();
  }

  #wrapAll(): void {
    this.#isWrapped = true;
    const isTiming = () => this.#timedLeft > 0;
    const time = this.#time.bind(this);
    for (const kind of [globalThis.WebGLRenderingContext, globalThis.WebGL2RenderingContext]) {
      const members = Object.entries(Object.getOwnPropertyDescriptors(kind?.prototype ?? {}));
      const methods = members.filter(
        ([, { value, enumerable }]) => enumerable && typeof value === 'function',
      );
      wrap<object>(
        kind?.prototype,
        methods.map(([name]) => name),
        (native) =>
          function (...args) {
            return isTiming() ? time(native, this, args) : native.apply(this, args);
          },
      );
    }
  }

  #time(native: Method<object>, gl: object, args: unknown[]): unknown {
    const { meter } = this;
    const [fromMs, stalledMs, blockedMs] = [performance.now(), meter.stalledMs, meter.blockedMs];
    const result = native.apply(gl, args);
    const toMs = performance.now();
    // A call that compiles, uploads or reads back has been reported as that, and so has one inside this one.
    if (toMs - fromMs >= blockedCallMs && meter.stalledMs === stalledMs && meter.blockedMs === blockedMs) {
      this.spans.add('gpu', fromMs, toMs);
      meter.blockedMs += toMs - fromMs;
      this.#timedLeft = timedDrawings + 1;
    }
    return result;
  }
}
