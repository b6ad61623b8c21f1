import { maxNewestHitches, maxWorstHitches } from '../limits';
import { hitchBudgetMs, type Run } from './axis';
import { frameRecord } from './frameRecord';
import type { HitchLog } from './hitchLog';
import type { Timeline } from './timeline';

/** Finds the hitches again, after the budgets of `runs` have changed. */
export function rejudge(timeline: Timeline, hitches: HitchLog, runs: readonly Run[]): void {
  const runOf = (index: number) => runs.findLast((run) => run.firstIndex <= index) ?? runs[0];
  runs.forEach((run, i) =>
    timeline.rejudge([run.firstIndex, runs.at(i + 1)?.firstIndex ?? timeline.endIndex], hitchBudgetMs(run)),
  );
  const outlived = hitches.all.filter(
    ({ index, durationMs }) => !timeline.has(index) && durationMs > hitchBudgetMs(runOf(index)),
  );
  const recordOf = (index: number) =>
    hitches.byIndex(index) ?? frameRecord(timeline, index, runOf(index).firstIndex);
  hitches.replace([...outlived, ...worthKeeping(timeline).map(recordOf)]);
}

/** The newest hitches and the worst of the rest. A record of each of a million would take seconds. */
function worthKeeping(timeline: Timeline): number[] {
  const indexes: number[] = [];
  timeline.eachPage([timeline.firstIndex, timeline.endIndex], (page, _from, _to, base) => {
    for (const slot of page.hitches) indexes.push(base + slot);
  });
  const newest = indexes.splice(-maxNewestHitches);
  const durationsMs = Float64Array.from(indexes, (index) => timeline.durationAt(index));
  const worstMs = durationsMs.toSorted().subarray(-maxWorstHitches);
  let ties = worstMs.lastIndexOf(worstMs[0]) + 1;
  const worst = indexes.filter(
    (_, i) => durationsMs[i] > worstMs[0] || (durationsMs[i] === worstMs[0] && ties-- > 0),
  );
  return [...worst, ...newest];
}
