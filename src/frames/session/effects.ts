import { accountOf, factsAt } from '../account/account';
import { busyMs } from '../account/parts';
import { spreadOver } from '../account/spread';
import { formatMs } from '../format';
import type { Mark } from '../history/marks';
import type { Range } from '../range';
import type { Session } from './session';

/** What the change of a control did to the frame times. */
export interface Effect {
  atMs: number;
  /** The name of the control that was changed. */
  name: string;
  /** Such as `shadows off: 14.2 ms → 9.10 ms, p99 22.0 → 12.0`. */
  text: string;
}

/** A frame without the time that the system took from it, which says nothing of the control. */
interface OwnFrame {
  frameMs: number;
  /** NaN if the game does not time its work. */
  workMs: number;
  systemMs: number;
  isClocked: boolean;
}

/** How much is measured on each side of a change, unless another change comes sooner. */
const sideMs = 3000;
const minFrames = 5;
const mostFramesOfSide = 2000;

/** Leaving out less than this share of the time is not worth a word. */
const mentionedSystemShare = 0.05;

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
  const sides = sidesOf(session, mark, previous, next).map((side) => ownFramesIn(session, side));
  // The clocks come after their frames, and until then a frame seems to have lost nothing to the system.
  const hasClocks = sides[0].filter(({ isClocked }) => isClocked).length >= minFrames;
  const [before, after] = sides.map((frames) => frames.filter(({ isClocked }) => isClocked || !hasClocks));
  if (before.length < minFrames) return 'too few frames before it';
  const isOver = next || session.runAt(mark.atMs) !== session.runs.at(-1);
  if (after.length < minFrames) return isOver ? 'too few frames after it' : 'measuring…';

  const change = (figure: (frames: OwnFrame[]) => number, unit = '') =>
    [before, after].map((frames) => formatMs(figure(frames)) + unit).join(' → ');
  const meanWorkMs = (frames: OwnFrame[]) => meanOf(frames, 'workMs');
  const isDisturbed = (frames: OwnFrame[]) =>
    meanOf(frames, 'systemMs') > mentionedSystemShare * meanOf(frames, 'frameMs');
  return [
    change((frames) => meanOf(frames, 'frameMs'), ' ms'),
    `p99 ${change(p99Ms)}`,
    // Under vsync the frame time stands still, and only the work shows the change.
    [before, after].every(meanWorkMs) && `work ${change(meanWorkMs)}`,
    [before, after].some(isDisturbed) && 'without the time that the system took',
  ]
    .filter(Boolean)
    .join(', ');
}

/** The frame in which a change fell belongs to neither side. */
function sidesOf(session: Session, mark: Mark, previous?: Mark, next?: Mark): Range[] {
  const { timeline } = session;
  const run = session.runAt(mark.atMs)?.range ?? session.all;
  const beganMs = mark.change?.beganMs ?? mark.atMs;
  const lastStartBefore = (ms: number) => {
    const index = timeline.indexAt(ms) - 1;
    return timeline.has(index) ? timeline.startAt(index) : -1;
  };
  const nextMs = next?.change ? lastStartBefore(next.change.beganMs) : Infinity;
  return [
    { fromMs: Math.max(beganMs - sideMs, run.fromMs, previous?.atMs ?? 0), toMs: lastStartBefore(beganMs) },
    { fromMs: mark.atMs, toMs: Math.min(mark.atMs + sideMs, run.toMs, nextMs) },
  ];
}

function ownFramesIn(session: Session, range: Range): OwnFrame[] {
  const { timeline } = session;
  return spreadOver(timeline.spanOf(range), mostFramesOfSide).map((index) => {
    const facts = factsAt(session, index);
    const account = accountOf(facts);
    const workMs = timeline.workAt(index) ?? NaN;
    return {
      frameMs: timeline.durationAt(index) - account.system,
      // Some of the system's time may have come after the work, which cannot be shorter than the time that it ran.
      workMs: Math.max(workMs - account.system, Math.min(workMs, busyMs(account))),
      systemMs: account.system,
      isClocked: facts.isClocked,
    };
  });
}

/** NaN if no frame has the value. */
function meanOf(frames: OwnFrame[], key: 'frameMs' | 'workMs' | 'systemMs'): number {
  const values = frames.map((frame) => frame[key]).filter(Number.isFinite);
  return values.reduce((sum, ms) => sum + ms, 0) / values.length;
}

function p99Ms(frames: OwnFrame[]): number {
  return Float64Array.from(frames, ({ frameMs }) => frameMs).sort()[Math.ceil(0.99 * frames.length) - 1];
}
