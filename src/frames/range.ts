/** A stretch of a timeline's axis. A frame is in it if it starts in it, either end included. */
export interface Range {
  fromMs: number;
  toMs: number;
}

export function contains(range: Range, ms: number): boolean {
  return ms >= range.fromMs && ms <= range.toMs;
}

export function overlapMs(a: Range, b: Range): number {
  return Math.max(0, Math.min(a.toMs, b.toMs) - Math.max(a.fromMs, b.fromMs));
}
