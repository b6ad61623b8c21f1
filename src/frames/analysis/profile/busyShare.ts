import type { History } from '../../history/history';
import { waitingNode } from '../../history/samples/block';
import { hitchKind, kinds, slowKind } from '../../history/samples/totals';
import { overlapMs, type Range } from '../../range';
import { timesOf } from './callGraph';

/** Samples that cover less of the slow time than this do not speak for it. */
const minCoverage = 0.25;

/** How much of the slow frames' time, `slowMs` in all, the game's thread was busy for, from 0 to 1. */
export function busyShareOfSlow(history: History, range: Range, slowMs: number): number | undefined {
  if (slowMs === 0) return undefined;
  const times = timesOf(history, range);
  let [sampledMs, busyMs] = [0, 0];
  for (const block of history.samples.in(times)) {
    const { selfMs } = history.samples.totals(block, times);
    let allMs = 0;
    for (let at = 0; at < selfMs.length; at += kinds) allMs += selfMs[at + slowKind] + selfMs[at + hitchKind];
    const waitingMs = selfMs[kinds * waitingNode + slowKind] + selfMs[kinds * waitingNode + hitchKind];
    // A thread that sleeps inside a call has a stack, but uses no processor time.
    const cpuMs = (block.cpuMs * overlapMs(block, times)) / (block.toMs - block.fromMs);
    sampledMs += allMs;
    busyMs += Math.min(allMs - waitingMs, cpuMs);
  }
  return sampledMs >= minCoverage * slowMs ? busyMs / sampledMs : undefined;
}
