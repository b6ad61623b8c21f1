/** Spans overlap: a collection falls inside a callback, and a trace names the work that a page timed as a whole. */
import type { FrameSpan, SpanSubject } from './pageSpans';

/** Stalls and collections hide nothing from each other, since a sender may give only roughly where they lie. */
const topLayer = 4;

/** Each moment belongs to the span of the highest layer that covers it. Time that the system took is in no layer. */
function layerOf({ kind, name }: SpanSubject): number {
  if (kind === 'system') return NaN;
  if (kind === 'browser') return name === 'rendering' ? 0 : 2;
  if (kind === 'callback') return 1;
  return kind === 'gpu' && !name ? 3 : topLayer;
}

export function endOf({ offsetMs, durationMs }: FrameSpan): number {
  return offsetMs + durationMs;
}

export function overlap(a: FrameSpan, b: FrameSpan): boolean {
  return a.offsetMs < endOf(b) && b.offsetMs < endOf(a);
}

/** The time of `span` that no other of its frame's `spans` hides. Within one layer, the earlier in the list wins. */
export function ownMsOf(span: FrameSpan, spans: readonly FrameSpan[]): number {
  const [layer, place] = [layerOf(span.subject), spans.indexOf(span)];
  const hides = (other: FrameSpan, at: number) =>
    overlap(other, span) &&
    (layerOf(other.subject) > layer || (layerOf(other.subject) === layer && at < place));
  if (!(layer < topLayer)) return span.durationMs;
  let [ownMs, reachedMs] = [span.durationMs, span.offsetMs];
  for (const other of spans.filter(hides).sort((a, b) => a.offsetMs - b.offsetMs)) {
    const untilMs = Math.min(endOf(other), endOf(span));
    ownMs -= Math.max(untilMs - Math.max(other.offsetMs, reachedMs), 0);
    reachedMs = Math.max(reachedMs, untilMs);
  }
  return Math.max(ownMs, 0);
}
