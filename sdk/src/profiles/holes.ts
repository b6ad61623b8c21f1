import type { Site } from '../../../protocol/messages';
import type { Sample } from '../../../protocol/profile';
import { sharedCallers } from '../../../v8/lostStacks';
import { blockedMs, type ClockStretch } from '../clocks/threadClock';

/** A briefer silence between two samples is only rounding. */
const briefestHoleMs = 0.01;

const fileSystem = /^node:(internal\/)?fs\b/;

export interface HoleEvidence {
  /** Empty where the thread's clocks are not known. */
  stretches: readonly ClockStretch[];
  /** How long the whole process stood still in a span of time. */
  heldMs(fromMs: number, toMs: number): number;
}

/**
 * V8 takes no samples while the thread has no core, while its own sampling thread has none, or while the thread waits
 * for a disk. Time with no core stays unsampled. The rest of a hole is filled, if the samples around it agree.
 */
export function withHolesFilled(samples: readonly Sample[], evidence: HoleEvidence): Sample[] {
  const { stretches } = evidence;
  const readyLeftMs = stretches.map(({ readyMs }) => readyMs);
  let first = 0;
  return samples.flatMap((sample, index) => {
    const next = samples.at(index + 1);
    const when = sample.when + sample.duration;
    if (!next || next.when - when < briefestHoleMs) return [sample];
    let duration = next.when - when - evidence.heldMs(when, next.when);
    let mayBeBlockedMs = 0;
    while (stretches[first]?.toMs <= when) first++;
    for (let at = first; stretches[at]?.fromMs < next.when; at++) {
      const overlapMs = Math.min(stretches[at].toMs, next.when) - Math.max(stretches[at].fromMs, when);
      const readyMs = Math.min(readyLeftMs[at], overlapMs);
      readyLeftMs[at] -= readyMs;
      duration -= readyMs;
      mayBeBlockedMs += Math.min(blockedMs(stretches[at]), overlapMs);
    }
    const calls = callsBetween(sample.calls, next.calls, mayBeBlockedMs > duration / 2);
    return calls && duration > briefestHoleMs ? [sample, { when, duration, calls }] : [sample];
  });
}

function callsBetween(
  before: readonly Site[],
  after: readonly Site[],
  isBlocked: boolean,
): readonly Site[] | undefined {
  if (!before.length && (isBlocked || !after.length)) return before;
  // No signal reaches a thread that waits for a disk, so the sample comes when the call returns.
  if (isBlocked && (!after.length || after.slice(0, 2).some(({ url }) => fileSystem.test(url)))) return after;
  const shared = sharedCallers(before, after);
  return shared.length ? shared : undefined;
}
