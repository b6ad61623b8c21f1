import type { Span, Timeline } from '../history/timeline';
import type { Range } from '../range';
import type { Inquiry } from './problems';

/** A run is cut into this many stretches, to see whether something climbs through them. */
export const stretchCount = 24;

/** Some time, and the frames that overlap it. */
export interface Stretch extends Range {
  span: Span;
}

/** From the start of the inquiry's last run to the inquiry's end. */
export function runSoFar({ history, range }: Inquiry): Range {
  return { fromMs: history.runAt(range.toMs)?.range.fromMs ?? range.fromMs, toMs: range.toMs };
}

/** Cuts some frames into stretches of equal time, or of equally many frames. None is without a frame. */
export function stretchesOf(
  timeline: Timeline,
  [from, to]: Span,
  equalIn: 'time' | 'frames' = 'time',
): Stretch[] {
  const [startMs, endMs] = [timeline.startAt(from), timeline.startAt(to - 1) + timeline.durationAt(to - 1)];
  const edgeMs = (edge: number) => {
    if (equalIn === 'time' || edge === stretchCount)
      return startMs + ((endMs - startMs) * edge) / stretchCount;
    return timeline.startAt(from + Math.floor(((to - from) * edge) / stretchCount));
  };
  return Array.from({ length: stretchCount }, (_, at) => {
    const [fromMs, toMs] = [edgeMs(at), edgeMs(at + 1)];
    const first = Math.min(Math.max(timeline.indexAt(fromMs), from), to - 1);
    return { fromMs, toMs, span: [first, Math.min(Math.max(timeline.indexFrom(toMs), first + 1), to)] };
  });
}

/** The least or the greatest value of a counter in each stretch, or NaN where it has none. */
export function counterOver(
  timeline: Timeline,
  name: string,
  stretches: readonly Stretch[],
  end: 'min' | 'max' = 'min',
): number[] {
  return stretches.map(({ span }) => {
    const extent = { min: Infinity, max: -Infinity };
    timeline.eachPage(span, (page, from, to) => page.counters.get(name)?.widen(extent, from, to));
    return extent.min <= extent.max ? extent[end] : NaN;
  });
}
