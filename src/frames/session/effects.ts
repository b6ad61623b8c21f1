import { formatMs } from '../format';
import type { Mark } from '../history/marks';
import type { Timeline } from '../history/timeline';
import type { Range } from '../range';
import { figuresOf } from '../analysis/figures';
import type { Session } from './session';

export interface Effect {
  atMs: number;
  /** The name of the control that was changed. */
  name: string;
  /** Such as `shadows off: 14.2 ms → 9.10 ms, p99 22.0 → 12.0`. */
  text: string;
}

/** How much is measured on each side of a change, unless another change comes sooner. */
const sideMs = 3000;
const minFrames = 5;

/** What the latest `count` changes of controls in `range` did to the frame times, newest first. */
export function effectsOf(session: Session, range: Range, count: number): Effect[] {
  const changes = session.marks.in(range).filter((mark) => mark.change);
  const first = Math.max(changes.length - count, 0);
  return changes
    .slice(first)
    .map((mark, i) => {
      const previous = changes[first + i - 1] as Mark | undefined;
      const next = changes.at(first + i + 1);
      const text = `${mark.label}: ${describe(session, mark, previous, next)}`;
      return { atMs: mark.atMs, name: mark.change?.name ?? '', text };
    })
    .reverse();
}

function describe(session: Session, mark: Mark, previous?: Mark, next?: Mark): string {
  const { timeline } = session;
  const run = session.runAt(mark.atMs)?.range ?? session.all;
  const beganMs = mark.change?.beganMs ?? mark.atMs;
  // The frame in which a change fell belongs to neither side.
  const lastStartBefore = (ms: number) => {
    const index = timeline.indexAt(ms) - 1;
    return timeline.has(index) ? timeline.startAt(index) : -1;
  };
  const nextMs = next?.change ? lastStartBefore(next.change.beganMs) : Infinity;
  const sides: Range[] = [
    { fromMs: Math.max(beganMs - sideMs, run.fromMs, previous?.atMs ?? 0), toMs: lastStartBefore(beganMs) },
    { fromMs: mark.atMs, toMs: Math.min(mark.atMs + sideMs, run.toMs, nextMs) },
  ];
  const [before, after] = sides.map((side) => figuresOf(timeline, side));
  if (before.frames < minFrames) return 'too few frames before it';
  const isOver = next || run !== session.runs.at(-1)?.range;
  if (after.frames < minFrames) return isOver ? 'too few frames after it' : 'measuring…';

  const [workBefore, workAfter] = sides.map((side) => meanWorkMs(timeline, side));
  const parts = [
    `${formatMs(1000 / before.averageFps)} ms → ${formatMs(1000 / after.averageFps)} ms`,
    `p99 ${formatMs(before.p99Ms)} → ${formatMs(after.p99Ms)}`,
  ];
  // Under vsync the frame time stands still, and only the work shows the change.
  if (workBefore && workAfter) parts.push(`work ${formatMs(workBefore)} → ${formatMs(workAfter)}`);
  return parts.join(', ');
}

function meanWorkMs(timeline: Timeline, range: Range): number {
  let sumMs = 0;
  let frames = 0;
  timeline.eachPage(timeline.spanOf(range), (page, from, to) => {
    for (const ms of page.work?.values.subarray(from, to) ?? []) {
      if (Number.isNaN(ms)) continue;
      sumMs += ms;
      frames++;
    }
  });
  return frames ? sumMs / frames : 0;
}
