import type { History } from '../../history/history';
import { hitchKind, slowKind } from '../../history/samples/frameKinds';
import type { Range } from '../../range';
import { timesOf } from './callGraph';

/** Samples that cover less of the slow time than this do not speak for it. */
const minCoverage = 0.25;

/** How much of the slow frames' time, `slowMs` in all, the game's thread was busy for, from 0 to 1. */
export function busyShareOfSlow(history: History, range: Range, slowMs: number): number | undefined {
  if (slowMs === 0) return undefined;
  const times = timesOf(history, range);
  let [sampledMs, runningMs] = [0, 0];
  for (const { calls, weights } of history.samples.stacksIn(times).stacks) {
    sampledMs += weights[slowKind] + weights[hitchKind];
    if (calls.length > 0) runningMs += weights[slowKind] + weights[hitchKind];
  }
  // A thread that sleeps inside a call has a stack, but uses no processor time.
  const busyMs = Math.min(runningMs, history.samples.loadIn(times) * (times.toMs - times.fromMs));
  return sampledMs >= minCoverage * slowMs ? busyMs / sampledMs : undefined;
}
