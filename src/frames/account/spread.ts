import type { Span } from '../history/timeline';

/** Multiples of the golden ratio fall into step with no game's rhythm. */
const goldenRatio = 0.618034;

/** At most `count` of the numbers in `span`, in order: one from each of as many equal stretches. */
export function spreadOver([from, to]: Span, count: number): number[] {
  if (to - from <= count) return Array.from({ length: to - from }, (_, at) => from + at);
  const edge = (at: number) => from + Math.floor((at * (to - from)) / count);
  return Array.from(
    { length: count },
    (_, at) => edge(at) + Math.floor(((at * goldenRatio) % 1) * (edge(at + 1) - edge(at))),
  );
}
