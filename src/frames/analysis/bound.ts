import { addLoad, emptyLoad, type FrameTotals, type Load } from './frameTotals';
import { type Bound, boundOfFrame, bounds } from './slow';

/** What limits the slow frames of a range, with the means of the frames that show it. */
export interface Limit {
  bound: Bound;
  frameMs: number;
  /** GPU time where that is the limit, and otherwise work. */
  busyMs: number;
  /** Whether a GPU timer has had its say. */
  knowsGpu: boolean;
}

/** A timer may skip frames, and answers late. If it covers this share of the slow time, it speaks for the rest. */
const minGpuShare = 0.1;

/**
 * The bound that holds most of the time over budget, so that a display's jitter, which makes many frames a little
 * late, does not outvote a few long ones. Undefined if no frame is slow.
 * `sampledBusyShare` is how much of the slow time a profile found the game's thread busy, from 0 to 1. It sees what
 * `work` cannot: a game that marks none, and code that runs outside it.
 */
export function limitOf(totals: FrameTotals, budgetMs: number, sampledBusyShare?: number): Limit | undefined {
  if (totals.slowMs === 0) return undefined;
  const knowsGpu = sumOf(totals.withGpu).sumMs >= minGpuShare * totals.slowMs;
  const loads = knowsGpu ? totals.withGpu : totals.withoutGpu;
  const all = sumOf(loads);
  const bound = bounds.find((bound) => loads[bound].overMs > all.overMs / 2) ?? 'unknown';
  const { frames, sumMs, busyMs } = bound === 'unknown' ? all : loads[bound];
  const limit = { bound, frameMs: sumMs / frames, busyMs: busyMs / frames, knowsGpu };
  const isSettled = bound === 'cpu' || bound === 'gpu' || loads.gpu.overMs > all.overMs / 4;
  if (isSettled || sampledBusyShare === undefined) return limit;
  const sampledMs = Math.max(sampledBusyShare * limit.frameMs, limit.busyMs);
  return { ...limit, bound: boundOfFrame(limit.frameMs, sampledMs, NaN, budgetMs), busyMs: sampledMs };
}

function sumOf(loads: Record<Bound, Load>): Load {
  return Object.values(loads).reduce(addLoad, emptyLoad());
}
