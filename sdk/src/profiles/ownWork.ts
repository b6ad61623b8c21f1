/** Stalls of our own making that are remembered, until their frames, collections and samples have come. */
export const maxOwnStalls = 256;

/** The times at which we, rather than the game, kept its thread busy. They are on the stream's clock, in order. */
export class OwnWork {
  private readonly stalls: { fromMs: number; toMs: number }[] = [];

  add(whenMs: number, durationMs: number): void {
    const stall = { fromMs: whenMs, toMs: whenMs + durationMs };
    this.stalls.splice(this.stalls.findLastIndex(({ toMs }) => toMs <= stall.toMs) + 1, 0, stall);
    if (this.stalls.length > maxOwnStalls) this.stalls.shift();
  }

  /** How much of a span of time was ours. */
  within(fromMs: number, toMs: number): number {
    let ms = 0;
    for (let at = this.stalls.length - 1; at >= 0 && this.stalls[at].toMs > fromMs; at--) {
      ms += Math.max(Math.min(this.stalls[at].toMs, toMs) - Math.max(this.stalls[at].fromMs, fromMs), 0);
    }
    return Math.min(ms, toMs - fromMs);
  }

  /** Whether most of a span of time was ours. */
  fills(whenMs: number, durationMs: number): boolean {
    return this.within(whenMs, whenMs + durationMs) > durationMs / 2;
  }
}
