import type { Frame } from '../../../protocol/messages';

/** One line of a plain stream, in units that it does not state. */
export interface Pair {
  /** A bigint past 2^53, where a double would have lost the last digits. */
  when: number | bigint;
  duration: number;
  /** Absent in a file. */
  arrivalMs?: number;
}

export function pairOf([when, duration]: Frame, line: string, arrivalMs?: number): Pair {
  const digits = when > Number.MAX_SAFE_INTEGER ? /^\[\s*(\d+)\s*,/.exec(line)?.[1] : undefined;
  return { when: digits ? BigInt(digits) : when, duration, arrivalMs };
}

/** On the sender's clock. */
export function elapsed({ when: from }: Pair, { when: to }: Pair): number {
  if (typeof from === 'number' && typeof to === 'number') return to - from;
  return Number(whole(to) - whole(from));
}

/** Whether the clock makes sense without `pair`, but not with it. */
export function isOutOfOrder(before: Pair | undefined, pair: Pair, after: Pair | undefined): boolean {
  if (!before || !after || after.when < before.when) return false;
  return pair.when < before.when || pair.when > after.when;
}

function whole(when: number | bigint): bigint {
  return typeof when === 'bigint' ? when : BigInt(Math.round(when));
}
