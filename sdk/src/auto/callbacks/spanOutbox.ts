import { type CallbackFunction, maxReportedSpans, type SpanKind, spanKinds } from '../../../../protocol/page';
import type { GameLink, HandIn } from '../gameLink';

/** Keeps what the page's thread did and when, while someone watches, and hands it in with the game's frames. */
export class SpanOutbox {
  #spans: number[] = [];
  readonly #functions = new Set<CallbackFunction>();
  #toldFunctions = new WeakSet<CallbackFunction>();
  #dropped = 0;

  constructor(private readonly link: GameLink) {
    link.sources.push(this.#handIn);
  }

  add(kind: SpanKind, fromMs: number, toMs: number, callback?: CallbackFunction): void {
    // What is too brief for the clock adds no time. Animation callbacks are kept anyhow, since viewers count them.
    if (!this.link.isWatched || (toMs <= fromMs && kind !== 'animation')) return;
    if (this.#spans.length === 4 * maxReportedSpans) return void this.#dropped++;
    if (callback) this.#functions.add(callback);
    this.#spans.push(spanKinds.indexOf(kind), callback?.id ?? 0, toUs(fromMs), toUs(toMs - fromMs));
  }

  readonly #handIn: HandIn = (send, isNewListener) => {
    if (isNewListener) this.#toldFunctions = new WeakSet();
    if (!this.#spans.length) return;
    const functions = [...this.#functions].filter((callback) => !this.#toldFunctions.has(callback));
    for (const callback of functions) this.#toldFunctions.add(callback);
    send({ type: 'spans', functions, spans: this.#spans, dropped: this.#dropped });
    this.#functions.clear();
    this.#spans = [];
    this.#dropped = 0;
  };
}

/** Whole numbers are much quicker to write as text. */
function toUs(ms: number): number {
  return Math.round(ms * 1000);
}
