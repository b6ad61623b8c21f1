import { formatClock } from '../format';
import type { Run } from '../history/axis';
import type { History } from '../history/history';
import type { Span, Timeline } from '../history/timeline';
import type { Range } from '../range';

/** The frames of one run that are in a range. */
export interface RunSpan {
  /** Counts from 1, as `--run` does. */
  number: number;
  run: Run;
  span: Span;
}

/** One entry of `runs` in a report. */
export interface RunRow {
  run: number;
  name: string;
  frames: number;
  averageFps: number;
}

/** Only the runs that have a frame in `range`. */
export function runSpans({ runs, timeline }: History, range: Range): RunSpan[] {
  const [from, to] = timeline.spanOf(range);
  return runs
    .map((run, i): RunSpan => {
      const end = runs.at(i + 1)?.firstIndex ?? timeline.endIndex;
      return { number: i + 1, run, span: [Math.max(from, run.firstIndex), Math.min(to, end)] };
    })
    .filter(({ span }) => span[0] < span[1]);
}

export function runRowOf({ timeline }: History, { number, run, span }: RunSpan): RunRow {
  const frames = span[1] - span[0];
  let sumMs = 0;
  timeline.eachPage(span, (page, from, to) => (sumMs += page.sumMs(from, to)));
  const isPolled = run.notes.doubt?.timing === 'sampled';
  const averageFps = isPolled ? polledFps(timeline, span) : sumMs && (1000 * frames) / sumMs;
  return { run: number, name: run.hello.name, frames, averageFps };
}

export function runRowsOf(history: History): RunRow[] {
  return runSpans(history, history.all).map((part) => runRowOf(history, part));
}

/**
 * The average FPS of a polled log, where each second counts the same. A row may be a single frame, so the rows
 * of one second are first taken together: a lone frame of 0.2 ms is not a second at 5,000 FPS.
 */
export function polledFps(timeline: Timeline, [from, to]: Span): number {
  let [sumFps, seconds] = [0, 0];
  for (let index = from; index < to;) {
    const first = index;
    // The slack allows for a logger's timer, which may fire a little early.
    const endMs = timeline.startAt(first) + 950;
    let sumMs = 0;
    while (index < to && timeline.startAt(index) < endMs) sumMs += timeline.durationAt(index++);
    if (sumMs === 0) continue;
    sumFps += (1000 * (index - first)) / sumMs;
    seconds++;
  }
  return seconds && sumFps / seconds;
}

/** Which runs a range covers, and its times from the start of the first: `run 2 of 3, 0:05.0 to 0:30.0`. */
export function describeRange(history: History, range: Range): string {
  const parts = runSpans(history, range);
  const [first, last] = [parts.at(0), parts.at(-1)];
  if (!first || !last) return 'no frames';
  const runs = first === last ? `run ${first.number}` : `runs ${first.number} to ${last.number}`;
  const [from, to] = [range.fromMs, Math.min(range.toMs, last.run.range.toMs)].map((ms) =>
    formatClock(Math.max(ms - first.run.range.fromMs, 0), 1),
  );
  return `${runs} of ${history.runs.length}, ${from} to ${to}`;
}
