import type { Span } from '../history/timeline';

/** Multiples of the golden ratio fall into step with no game's rhythm. */
const goldenRatio = 0.618034;

/** At most `count` of the numbers in `span`, in order. Each has the same chance, and one may come twice. */
export function spreadOver([from, to]: Span, count: number): number[] {
  if (to - from <= count) return Array.from({ length: to - from }, (_, at) => from + at);
  const step = (to - from) / count;
  return Array.from({ length: count }, (_, at) => from + Math.floor((at + ((at * goldenRatio) % 1)) * step));
}
