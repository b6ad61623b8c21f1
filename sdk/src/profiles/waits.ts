/** V8 samples a thread that is blocked in a call as if it ran. This tells the two apart by the thread's clocks. */
import type { Site } from '../../../protocol/messages';
import type { Sample } from '../../../protocol/profile';
import type { ClockStretch } from '../clocks/threadClock';
import { waitingStacks } from './waitLines';

/** Samples are coarse, so an excess of this many of them over the thread's CPU time shows nothing. */
const noiseSamples = 3;

/** On a busy machine, up to this much of a wait for a core is booked to the wrong stretch, and looks like a block. */
const misplacedShare = 0.25;

/** The functions' shares of the blocked time have settled after this many rounds. */
const rounds = 6;

/** The samples of the game's code that fall in one stretch of the clocks. */
interface Slice {
  /** How much of each sample lies in the stretch. */
  overlapsMs: Map<Sample, number>;
  /** By how much they exceed the time that the thread ran. */
  excessMs: number;
  readyMs: number;
}

/** The samples of one function under one chain of callers, on whatever line. */
interface WaitSuspect {
  samples: Sample[];
  sampledMs: number;
  /** How much of that it is thought to have been blocked for. */
  blockedMs: number;
}

/** Gives waits the innermost call `(waiting)`. `samples` and `stretches` are in order, and on one clock. */
export function withWaits(
  samples: readonly Sample[],
  stretches: readonly ClockStretch[],
  intervalMs: number,
): Sample[] {
  const slices = slicesOf(samples, stretches);
  if (slices.every(({ excessMs }) => excessMs < intervalMs)) return [...samples];
  const suspects = suspectsOf(slices);
  let blocked = new Map<Sample, number>();
  for (let round = 0; round < rounds; round++) blocked = shareOut(slices, suspects);
  const stacks = new Map<Sample, readonly Site[]>();
  for (const { samples: own } of new Set(suspects.values())) {
    const waits = new Set(own.filter((sample) => (blocked.get(sample) ?? 0) > sample.duration / 2));
    const waitedMs = [...waits].reduce((sum, sample) => sum + (blocked.get(sample) ?? 0), 0);
    const readyMs = slices
      .filter(({ overlapsMs }) => waits.size && [...overlapsMs.keys()].some((sample) => waits.has(sample)))
      .reduce((sum, slice) => sum + slice.readyMs, 0);
    // Chance makes a few samples exceed the clocks, and more of them the more there are.
    const chanceMs = (noiseSamples + Math.sqrt(own.length) / 2) * intervalMs;
    if (waitedMs < chanceMs + misplacedShare * readyMs) continue;
    for (const [sample, calls] of waitingStacks(own, waits)) stacks.set(sample, calls);
  }
  return samples.map((sample) => ({ ...sample, calls: stacks.get(sample) ?? sample.calls }));
}

function slicesOf(samples: readonly Sample[], stretches: readonly ClockStretch[]): Slice[] {
  let first = 0;
  const slices = stretches.map(({ fromMs, toMs, ranMs, readyMs }): Slice => {
    const slice: Slice = { overlapsMs: new Map(), excessMs: -ranMs, readyMs };
    let unsampledMs = toMs - fromMs;
    while (samples[first]?.when + samples[first]?.duration <= fromMs) first++;
    for (let at = first; samples[at]?.when < toMs; at++) {
      const { when, duration, calls } = samples[at];
      const overlapMs = Math.min(when + duration, toMs) - Math.max(when, fromMs);
      unsampledMs -= overlapMs;
      if (calls.length) slice.excessMs += overlapMs;
      // The collector, and the runtime with no stack, are not calls that the game could be blocked in.
      if (calls.some(({ url }) => url)) slice.overlapsMs.set(samples[at], overlapMs);
    }
    slice.excessMs -= Math.max(readyMs - unsampledMs, 0);
    return slice;
  });
  // The system books running time up to a tick late, so a shortfall cancels an excess just before it.
  slices.forEach(({ excessMs }, at) => at && excessMs < 0 && (slices[at - 1].excessMs += excessMs));
  return slices;
}

function suspectsOf(slices: readonly Slice[]): Map<Sample, WaitSuspect> {
  const keys = new Map<readonly Site[], string>();
  const byKey = new Map<string, WaitSuspect>();
  const suspects = new Map<Sample, WaitSuspect>();
  for (const sample of new Set(slices.flatMap(({ overlapsMs }) => [...overlapsMs.keys()]))) {
    const key =
      keys.get(sample.calls) ?? sample.calls.map(({ name, url, start }) => `${name} ${url} ${start}`).join();
    const suspect = byKey.get(key) ?? { samples: [], sampledMs: 0, blockedMs: 0 };
    suspect.samples.push(sample);
    suspect.blockedMs = suspect.sampledMs += sample.duration;
    keys.set(sample.calls, key);
    byKey.set(key, suspect);
    suspects.set(sample, suspect);
  }
  return suspects;
}

/**
 * Shares each slice's excess among its samples, by how much their function is thought to be blocked, and then updates
 * that figure. A function that is there whenever there is an excess gains with each round. Gives each sample's blocked time.
 */
function shareOut(slices: readonly Slice[], suspects: Map<Sample, WaitSuspect>): Map<Sample, number> {
  const blocked = new Map<Sample, number>();
  const weightOf = (sample: Sample) => {
    const { blockedMs, sampledMs } = suspects.get(sample) as WaitSuspect;
    return blockedMs / sampledMs;
  };
  for (const { overlapsMs, excessMs } of slices) {
    const weightedMs = [...overlapsMs].reduce((sum, [sample, ms]) => sum + weightOf(sample) * ms, 0);
    if (!(excessMs > 0 && weightedMs > 0)) continue;
    for (const [sample, ms] of overlapsMs) {
      const share = Math.min((excessMs * weightOf(sample)) / weightedMs, 1);
      blocked.set(sample, (blocked.get(sample) ?? 0) + share * ms);
    }
  }
  for (const suspect of new Set(suspects.values())) {
    suspect.blockedMs = suspect.samples.reduce((sum, sample) => sum + (blocked.get(sample) ?? 0), 0);
  }
  return blocked;
}
