import type { Site } from '../../../protocol/messages';
import type { Sample } from '../../../protocol/profile';
import { sharedCallers } from '../../../v8/lostStacks';
import { blockedMs, type ClockStretch } from '../clocks/threadClock';

/** A briefer silence between two samples is only rounding. */
const briefestHoleMs = 0.01;

/** A hole no longer than this is shared by the samples on its two sides. Within a longer one, anything may have run. */
const sharedHoleMs = 10;

const fileSystem = /^node:(internal\/)?fs\b/;

export interface HoleEvidence {
  /** Empty where the thread's clocks are not known. */
  stretches: readonly ClockStretch[];
  /** How long the whole process stood still in a span of time. */
  heldMs(fromMs: number, toMs: number): number;
}

/**
 * V8 takes no samples while the thread has no core, while its own sampling thread has none, or while the thread waits
 * for a disk. Time with no core stays unsampled. The rest of a hole is filled from the samples around it.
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
    if (duration < briefestHoleMs) return [sample];
    const calls = callsBetween(sample.calls, next.calls, mayBeBlockedMs > duration / 2);
    if (calls) return [sample, { when, duration, calls }];
    if (duration > sharedHoleMs) {
      const shared = sharedCallers(sample.calls, next.calls);
      return shared.length ? [sample, { when, duration, calls: shared }] : [sample];
    }
    const half = duration / 2;
    return [
      sample,
      { when, duration: half, calls: sample.calls },
      { when: next.when - half, duration: half, calls: next.calls },
    ];
  });
}

/** The stack of a hole beside idleness or a file call, where the clocks settle it. */
function callsBetween(
  before: readonly Site[],
  after: readonly Site[],
  isBlocked: boolean,
): readonly Site[] | undefined {
  if (!before.length && (isBlocked || !after.length)) return before;
  // No signal reaches a thread that waits for a disk, so the sample comes when the call returns.
  if (isBlocked && (!after.length || after.slice(0, 2).some(({ url }) => fileSystem.test(url)))) return after;
  return undefined;
}
