/** The profile as `report --json` gives it. A figure with no "per frame" in its name is a sum over the range. */
import { functionName, whereOf } from '../../functions';
import type { History } from '../../history/history';
import type { Range } from '../../range';
import type { Sliced } from '../../sliced';
import { costOf, functionCosts, inAll, costsByLine } from './costs';
import { profileOf, type RangeProfile, sampledThreadsIn, timesOf } from './rangeProfile';

/** A function, and the time for which it ran. */
export interface ProfileRow {
  label: string;
  where?: string;
  selfMs: number;
  totalMs: number;
  selfMsPerFrame: number;
  totalMsPerFrame: number;
  /** From a sender that counts calls. */
  callsPerFrame?: number;
}

/** A line, and the time for which a thread was blocked there. */
export interface WaitRow {
  label: string;
  where?: string;
  ms: number;
  msPerFrame: number;
}

export interface AllocationRow {
  label: string;
  where?: string;
  selfBytes: number;
  totalBytes: number;
  selfBytesPerFrame: number;
  totalBytesPerFrame: number;
}

export interface ThreadRow {
  name: string;
  runningMsPerFrame: number;
  profile: ProfileRow[];
  waits: WaitRow[];
}

export interface ProfileReport {
  /** These two are of the game's own thread. */
  profile: ProfileRow[];
  waits: WaitRow[];
  /** The other threads, the busiest first. */
  threads: ThreadRow[];
  allocations: AllocationRow[];
}

/** Each list has every function or line, libraries too, with the greatest self cost first. */
export function* profileReportOf(history: History, range: Range): Sliced<ProfileReport> {
  const own = yield* profileOf(history, range);
  const threads: ThreadRow[] = [];
  for (const name of sampledThreadsIn(history, timesOf(history, range))) {
    const other = yield* profileOf(history, range, { thread: name });
    const runningMsPerFrame = rounded(costOf(other.running, inAll) / framesOf(other));
    threads.push({ name, runningMsPerFrame, profile: yield* timeRows(other), waits: waitRows(other) });
  }
  return {
    profile: yield* timeRows(own),
    waits: waitRows(own),
    threads: threads.sort((a, b) => b.runningMsPerFrame - a.runningMsPerFrame),
    allocations: yield* allocationRows(yield* profileOf(history, range, 'allocations')),
  };
}

function* timeRows(profile: RangeProfile): Sliced<ProfileRow[]> {
  const frames = framesOf(profile);
  return (yield* functionCosts(profile, inAll)).map(({ label, site, self, total, calls }) => ({
    label,
    where: whereOf(site),
    selfMs: rounded(self),
    totalMs: rounded(total),
    selfMsPerFrame: rounded(self / frames),
    totalMsPerFrame: rounded(total / frames),
    ...(calls !== undefined && { callsPerFrame: rounded(calls / frames) }),
  }));
}

function waitRows(profile: RangeProfile): WaitRow[] {
  return costsByLine(profile.waiting, inAll).map(({ site, cost }) => ({
    label: functionName(site),
    where: whereOf(site),
    ms: rounded(cost),
    msPerFrame: rounded(cost / framesOf(profile)),
  }));
}

function* allocationRows(profile: RangeProfile): Sliced<AllocationRow[]> {
  const frames = framesOf(profile);
  return (yield* functionCosts(profile, inAll)).map(({ label, site, self, total }) => ({
    label,
    where: whereOf(site),
    selfBytes: Math.round(self),
    totalBytes: Math.round(total),
    selfBytesPerFrame: Math.round(self / frames),
    totalBytesPerFrame: Math.round(total / frames),
  }));
}

function framesOf({ frames: [good, slow, hitches] }: RangeProfile): number {
  return good + slow + hitches || 1;
}

function rounded(value: number): number {
  return Number(value.toFixed(4));
}
