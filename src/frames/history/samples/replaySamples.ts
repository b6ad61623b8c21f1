import { frameKindNames, type Profile } from '../../../../protocol/messages';
import { packExactly, type Sample } from '../../../../protocol/profile';
import { overlapMs, type Range } from '../../range';
import { msToNs, nsPer } from '../../units';
import { type JudgedFrames, kinds } from './frameKinds';
import type { SampleBlock } from './sampleBlock';
import type { Samples } from './samples';
import type { SampleSummary } from './sampleSummary';

/** Far under the limit on a line. */
const maxMessageLength = 600_000;

/** Fine enough to keep a sample in its frame, and coarse enough to write most samples in three digits. */
const tickNs = 10_000;

type When = (ms: number) => number;

/** The samples of `range` as messages in nanoseconds, whose times `when` gives. None is thinned out. */
export function* replaySamples(
  store: Samples,
  frames: JudgedFrames,
  range: Range,
  when: When,
): Generator<Profile> {
  const { blocks, summaries, unit } = store;
  const overlaps = (part: Range) => overlapMs(part, range) > 0;
  for (const block of blocks.filter(overlaps)) yield* replayBlock(block, range, when);
  for (const summary of summaries.filter(overlaps)) {
    const share = summary.shareIn(range, frames);
    const fromNs = when(Math.max(summary.fromMs, range.fromMs));
    const duration = when(Math.min(summary.toMs, range.toMs)) - fromNs;
    for (const profile of replaySummary(summary, frames, share, unit === 'ms' ? nsPer.ms : 1))
      yield { ...profile, when: fromNs, duration, ...(unit === 'bytes' && { unit }) };
  }
}

function* replayBlock(block: SampleBlock, range: Range, when: When): Generator<Profile> {
  const samples: Sample[] = [];
  block.each(range, (stack, fromMs, toMs, count) => {
    if (stack)
      samples.push({ when: when(fromMs), duration: msToNs(toMs - fromMs), calls: stack.calls, count });
  });
  const { cpuMs, sampledMs, intervalMs, hasOnlyHitches } = block;
  const facts = {
    ...(cpuMs < sampledMs && { load: Number((cpuMs / sampledMs).toFixed(2)) }),
    // With an interval, the time between two hitches would be read as time with no core.
    ...(intervalMs !== undefined && !hasOnlyHitches && { interval: msToNs(intervalMs) }),
  };
  for (const profile of packed(samples, tickNs)) yield { ...profile, ...facts };
}

/** One message or more for each kind of frame. `scale` turns the store's unit into the messages'. */
function* replaySummary(
  summary: SampleSummary,
  frames: JudgedFrames,
  share: number,
  scale: number,
): Generator<Profile> {
  const { stacks, weights, counts, frames: covered } = summary.totalsBy(frames);
  for (const [kind, kindName] of frameKindNames.entries()) {
    let sum = 0;
    const samples = stacks.flatMap(({ calls }, index) => {
      const duration = share * scale * weights[kinds * index + kind];
      const count = counts && Math.round(share * counts[kinds * index + kind]);
      return duration > 0 || count ? { when: (sum += duration) - duration, duration, calls, count } : [];
    });
    let frameCount = Number((share * covered[kind]).toFixed(3));
    // Frames in which nothing was allocated still count towards the cost of a frame.
    if (samples.length === 0 && frameCount > 0) samples.push({ when: 0, duration: 0, calls: [], count: 0 });
    for (const profile of packed(samples, Math.min(scale, tickNs))) {
      yield { ...profile, summed: { kind: kindName, frames: frameCount } };
      frameCount = 0;
    }
  }
}

/** Halves the samples until each part fits in a message. */
function* packed(samples: readonly Sample[], tick: number): Generator<Profile> {
  if (samples.length === 0) return;
  const profile = packExactly(samples, tick);
  if (samples.length === 1 || JSON.stringify(profile).length <= maxMessageLength) return yield profile;
  const half = samples.length >> 1;
  yield* packed(samples.slice(0, half), tick);
  yield* packed(samples.slice(half), tick);
}
