import type { History } from '../../history/history';
import type { ByKind } from '../../history/samples/frameKinds';
import type { Samples } from '../../history/samples/samples';
import type { Range } from '../../range';
import type { Sliced } from '../../sliced';
import { type CallPath, FunctionIndex, withLibrariesFolded } from './functionIndex';

/** The game's own thread, every thread together, one other thread, or the allocations. */
export type ProfileSource = 'own' | 'all' | { thread: string } | 'allocations';

export interface ProfiledStack extends CallPath {
  /** In ms, or in bytes for allocations. */
  weights: ByKind;
  /** How often the innermost function was called, from a sender that counts calls. */
  counts?: ByKind;
  /** Absent for the game's own thread. */
  thread?: string;
}

/** The samples of a range, added up stack by stack. */
export interface RangeProfile {
  running: ProfiledStack[];
  waiting: ProfiledStack[];
  /** The time with no stack at all. */
  idleMs: ByKind;
  /** How many frames of each kind were sampled. */
  frames: ByKind;
  /** Whether the range cuts through samples that are kept only as sums, so that its figures are estimates. */
  isRough: boolean;
  index: FunctionIndex;
}

export function* profileOf(
  history: History,
  range: Range,
  source: ProfileSource = 'own',
  foldsLibraries = false,
): Sliced<RangeProfile> {
  const index = FunctionIndex.of(history.profiles);
  const profile: RangeProfile = {
    running: [],
    waiting: [],
    idleMs: [0, 0, 0],
    frames: [0, 0, 0],
    isRough: false,
    index,
  };
  const times = timesOf(history, range);
  const cover = (frames: ByKind) =>
    frames.forEach((count, kind) => (profile.frames[kind] = Math.max(profile.frames[kind], count)));
  // A thread that lives for a part of the range still costs each frame of the game its share.
  if (typeof source === 'object') cover(history.samples.framesIn(times));

  for (const [thread, store] of storesOf(history, source)) {
    const { stacks, frames, isRough } = yield* store.slicedStacksIn(times);
    cover(frames);
    profile.isRough ||= isRough;
    for (const [at, { calls, weights, counts }] of stacks.entries()) {
      const path = index.pathOf(calls);
      if (path.functions.length === 0) weights.forEach((ms, kind) => (profile.idleMs[kind] += ms));
      else {
        const { functions, sites, line, isWaiting } = foldsLibraries ? withLibrariesFolded(path) : path;
        const stack = { functions, sites, line, isWaiting, weights, counts, thread };
        (isWaiting ? profile.waiting : profile.running).push(stack);
      }
      if (at % 256 === 0) yield;
    }
  }
  return profile;
}

/** The other threads that were sampled in `range`, by name, with "worker 2" before "worker 10". */
export function sampledThreadsIn(history: History, range: Range): string[] {
  const padded = (name: string) => name.replace(/\d+/g, (digits) => digits.padStart(8, '0'));
  return [...history.profiles.threads]
    .filter(([, store]) => store.has(range))
    .map(([name]) => name)
    .sort((a, b) => (padded(a) < padded(b) ? -1 : 1));
}

/** From the start of the first frame in `range` to the end of the last. */
export function timesOf({ timeline }: History, range: Range): Range {
  const [from, to] = timeline.spanOf(range);
  if (from >= to) return { fromMs: 0, toMs: 0 };
  return { fromMs: timeline.startAt(from), toMs: timeline.startAt(to - 1) + timeline.durationAt(to - 1) };
}

function storesOf({ profiles }: History, source: ProfileSource): [thread: string | undefined, Samples][] {
  if (source === 'own') return [[undefined, profiles.own]];
  if (source === 'allocations') return [[undefined, profiles.allocations]];
  if (source === 'all') return [[undefined, profiles.own], ...profiles.threads];
  return [...profiles.threads].filter(([name]) => name === source.thread);
}
