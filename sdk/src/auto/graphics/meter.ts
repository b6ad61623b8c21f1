import {
  type LocalEvidence,
  type GraphicsReport,
  maxGraphicsRecords,
  type PageStall,
} from '../../../../protocol/page';
import type { GameLink } from '../gameLink';
import { takeStack } from '../stack';

/** Stretches of GPU work that are waiting for their timers. */
export const maxGpuSpans = 256;

/** Shorter waits explain no frame, and are not worth a stack. */
const minStallMs = 1;

/** An engine's own calls can be this many, between the game's and the browser's. */
const stackDepth = 64;

/** Reads a timer: its milliseconds, NaN if it has failed, or undefined until it answers. `isLast` frees it anyhow. */
export type ReadTimer = (isLast: boolean) => number | undefined;

/** What the page asks of the GPU in one animation frame, or in one task outside any. */
interface Burst {
  whenMs: number;
  /** Each stall has the total time at which its stack is to be taken again. */
  stalls: Map<string, PageStall & { nextStackMs: number }>;
  atEnd: (() => void)[];
}

/** Tallies a page's graphics work while someone watches, and hands it in with the game's frames. */
export class Meter {
  /** The totals of the burst under way. */
  drawCalls = 0;
  uploadedBytes = 0;
  /** The context that drew last in that burst. Its further draw calls need only be counted. */
  context?: object;
  /** All the time so far in timed calls, and in other calls that were found to have waited for the GPU. */
  stalledMs = 0;
  blockedMs = 0;
  /** Why some frames get no GPU time. */
  whyNoTimer?: string;

  #isInFrame = false;
  #burst?: Burst;
  #report?: GraphicsReport;
  /** When records were last lost for want of room. */
  #overflowedMs = 0;
  readonly #spans: { whenMs: number; read: ReadTimer }[] = [];

  constructor(private readonly link: GameLink) {
    link.sources.push((send) => this.#handIn(send));
  }

  get isOn(): boolean {
    return this.link.isWatched;
  }

  beginFrame(): void {
    this.#isInFrame = true;
  }

  endFrame(): void {
    this.#isInFrame = false;
    this.#close();
  }

  /** Begins a burst, unless one is under way. */
  open(): Burst {
    if (this.#burst) return this.#burst;
    this.link.follow();
    if (!this.#isInFrame) queueMicrotask(() => this.#close());
    return (this.#burst = { whenMs: performance.now(), stalls: new Map(), atEnd: [] });
  }

  atEnd(run: () => void): void {
    this.open().atEnd.push(run);
  }

  /** The burst's total for a kind of wait, to which the caller adds its count or its bytes. */
  stall(kind: PageStall['kind'], name?: string, startMs?: number): PageStall {
    const durationMs = startMs === undefined ? 0 : performance.now() - startMs;
    const { stalls, whenMs } = this.open();
    let stall = stalls.get(name ?? kind);
    if (!stall) {
      stall = { kind, name, whenMs, durationMs: 0, count: 0, bytes: 0, stack: '', nextStackMs: minStallMs };
      stalls.set(name ?? kind, stall);
    }
    stall.durationMs += durationMs;
    this.stalledMs += durationMs;
    // A stack is slow to take. This way the one that is kept is from the calls that took most of the time.
    if (startMs !== undefined && stall.durationMs >= stall.nextStackMs) {
      // The total is placed so that this call lies where it truly did.
      stall.whenMs = startMs - (stall.durationMs - durationMs);
      stall.stack = takeStack(stackDepth);
      stall.nextStackMs = 2 * stall.durationMs;
    }
    return stall;
  }

  addGpuSpan(read: ReadTimer): void {
    if (this.#spans.push({ whenMs: performance.now(), read }) > maxGpuSpans) this.#readOldestSpan(true);
  }

  /** Notes GPU work that has no timer. Its frame then gets no GPU time, rather than too little. */
  addUntimedSpan(reason?: string): void {
    this.whyNoTimer = reason ?? this.whyNoTimer;
    this.addGpuSpan(() => NaN);
  }

  #close(): void {
    const burst = this.#burst;
    if (!burst) return;
    for (const run of burst.atEnd) run();
    if (this.isOn) {
      const { bursts, stalls } = this.#openReport();
      bursts.push([burst.whenMs, this.drawCalls, this.uploadedBytes]);
      for (const stall of burst.stalls.values()) if (stall.stack) stalls.push(stall);
    }
    this.drawCalls = this.uploadedBytes = 0;
    this.#burst = this.context = undefined;
  }

  #openReport(): GraphicsReport {
    const report = this.#report;
    const isFull = [report?.bursts, report?.spans].some((list) => list && list.length >= maxGraphicsRecords);
    if (isFull) this.#overflowedMs = performance.now();
    if (report && !isFull) return report;
    return (this.#report = { type: 'graphics', bursts: [], stalls: [], spans: [] });
  }

  #readOldestSpan(isLast: boolean): boolean {
    const { whenMs, read } = this.#spans[0];
    const durationMs = read(isLast);
    if (durationMs === undefined && !isLast) return false;
    this.#spans.shift();
    this.#openReport().spans.push([whenMs, durationMs ?? NaN]);
    return true;
  }

  #handIn(send: (evidence: LocalEvidence) => void): void {
    // A frame that the game has just ended must not go out ahead of its tallies.
    this.#close();
    if (!this.#report && !this.#spans.length) return;
    while (this.#spans.length && this.#readOldestSpan(false));
    send({
      ...this.#openReport(),
      sinceMs: Math.max(this.link.watchedSinceMs ?? Infinity, this.#overflowedMs),
      timedToMs: this.#spans.at(0)?.whenMs ?? performance.now(),
      whyNoTimer: this.whyNoTimer,
    });
    this.#report = undefined;
    if (this.isOn) this.#openReport();
  }
}
