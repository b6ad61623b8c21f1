import type { Site } from '../../../../protocol/messages';
import { costsByLine, inAll } from '../../analysis/profile/costs';
import { type ProfiledStack, profileOf } from '../../analysis/profile/rangeProfile';
import { functionName } from '../../functions';
import type { Sliced } from '../../sliced';
import { mean, sum } from '../statistics';
import { matchFunctions } from './matchFunctions';
import {
  Amounts,
  countingMargin,
  type CutRun,
  type Quantity,
  perUnit,
  stretchesIn,
  traceMs,
} from './measure';

/** What one line cost in one stretch. */
interface CostedLine {
  run: number;
  stretch: number;
  site: Site;
  cost: number;
  thread?: string;
  isWaiting: boolean;
}

/** Allocations are sampled about once in this many bytes. */
const bytesPerSample = 1 << 20;

/**
 * Each function's own time in a frame, with that of the libraries that it calls, on every thread. The time that the
 * game's own thread waits in a function is a measure by itself.
 */
export function* functionMeasures(runs: readonly CutRun[]): Sliced<Quantity[]> {
  const { lines, frames } = yield* linesOf(runs, 'all');
  return byFunction(runs, lines).map(({ name, amounts }) => ({
    ...name,
    ...{ unit: 'ms', floor: traceMs(runs) },
    runs: amounts.map((inRun, run) => perUnit(inRun, frames[run])),
  }));
}

/** The bytes that are allocated in a frame: all of them, and then each function's. */
export function* allocationMeasures(runs: readonly CutRun[]): Sliced<Quantity[]> {
  const { lines, frames } = yield* linesOf(runs, 'allocations');
  const totals = frames.map((inRun) => inRun.map(() => 0));
  for (const { run, stretch, cost } of lines) totals[run][stretch] += cost;
  const rows = [{ name: { label: 'All allocations' }, amounts: totals }, ...byFunction(runs, lines)];
  return rows.map(({ name, amounts }) => {
    const series = amounts.map((inRun, run) => perUnit(inRun, frames[run]));
    const floor = bytesPerSample / mean(frames.flat());
    return {
      ...name,
      unit: 'bytes',
      floor,
      runs: series,
      leastMargin: countingMargin(series, frames, bytesPerSample),
    };
  });
}

/** Also gives how many frames of each stretch were sampled. */
function* linesOf(runs: readonly CutRun[], source: 'all' | 'allocations') {
  const frames = runs.map(({ stretches }) => stretches.map(() => 0));
  const lines: CostedLine[] = [];
  for (const { session, range, run, stretch } of stretchesIn(runs)) {
    const { running, waiting, frames: sampled } = yield* profileOf(session, range, source);
    frames[run][stretch] = sum(sampled);
    const add = (stacks: ProfiledStack[], thread: string | undefined, isWaiting: boolean) => {
      const ofThread = stacks.filter((stack) => stack.thread === thread);
      for (const line of costsByLine(ofThread, inAll))
        lines.push({ ...line, run, stretch, thread, isWaiting });
    };
    for (const thread of new Set(running.map((stack) => stack.thread))) add(running, thread, false);
    add(waiting, undefined, true);
    yield;
  }
  return { lines, frames };
}

/** A job goes to whichever worker is free, so threads whose names differ only in their numbers count as one. */
function byFunction(runs: readonly CutRun[], lines: CostedLine[]) {
  const idOf = matchFunctions(runs, lines);
  const poolOf = (thread: string | undefined) => thread?.replace(/\d+/g, '*');
  const threads = [...new Set(lines.map(({ thread }) => thread))];
  const nameOf = (thread: string | undefined) =>
    threads.some((other) => other !== thread && poolOf(other) === poolOf(thread)) ? poolOf(thread) : thread;
  const names = new Map(threads.map((thread) => [thread, nameOf(thread)]));

  const lineKey = ({ run, site }: CostedLine) => `${run} ${idOf(run, site)} ${site.line}`;
  const lineCosts = new Map<string, number>();
  for (const line of lines) lineCosts.set(lineKey(line), (lineCosts.get(lineKey(line)) ?? 0) + line.cost);
  const ranked = lines.map((line) => ({ ...line, rank: lineCosts.get(lineKey(line)) ?? 0 }));
  // The last line that is added gives a function its place: its busiest line in the last run that has it.
  ranked.sort((a, b) => a.run - b.run || a.rank - b.rank);

  const costs = new Amounts<Pick<Quantity, 'label' | 'site' | 'thread'>>(runs);
  for (const { run, stretch, site, cost, isWaiting, ...line } of ranked) {
    const thread = names.get(line.thread);
    const label = isWaiting ? `Waiting in ${functionName(site)}` : functionName(site);
    costs.add(
      JSON.stringify([idOf(run, site), isWaiting, thread]),
      { label, site, thread },
      run,
      stretch,
      cost,
    );
  }
  return [...costs.rows.values()];
}
