import { explainFrame } from '../frames/account/frameDetail';
import { Columns } from '../frames/analysis/columns';
import type { Session } from '../frames/session/session';
import { type FrameRecord, rangeOf } from '../frames/history/frameRecord';
import type { Range } from '../frames/range';
import type { FrameBrief, FrameView } from './messages';

/** Senders send their samples about once a second, and well within this. */
const sampleDelayMs = 3000;

export function worstFrameIn(session: Session, range: Range): number | undefined {
  return new Columns(session.timeline, range, 1).worstFrame(0);
}

export function briefOfRecord({ timeline, causes }: Session, frame: FrameRecord): FrameBrief {
  const { index, startMs, durationMs, workMs, gpuMs } = frame;
  const isHitch = !timeline.has(index) || timeline.isHitch(index);
  return {
    index,
    startMs,
    durationMs,
    workMs,
    gpuMs,
    isHitch,
    cause: isHitch ? causes.of(frame) : undefined,
  };
}

export function briefOf(session: Session, index: number | undefined): FrameBrief | undefined {
  const frame = index === undefined ? undefined : session.frame(index);
  return frame && briefOfRecord(session, frame);
}

/** The next frame or hitch from the selected one, or from the end of `scope` that the step leads away from. */
export function stepFrom(
  session: Session,
  scope: Range,
  index: number | undefined,
  by: 1 | -1,
  hitchesOnly: boolean,
): number | undefined {
  const [from, to] = session.timeline.spanOf(scope);
  const at = index ?? (by > 0 ? from - 1 : to);
  if (!hitchesOnly) return at + by;
  const hitches = session.hitches.all;
  return (by > 0 ? hitches.find((hitch) => hitch.index > at) : hitches.findLast((hitch) => hitch.index < at))
    ?.index;
}

export function frameView(session: Session, index: number | undefined): FrameView | undefined {
  const brief = briefOf(session, index);
  const frame = brief && session.frame(brief.index);
  if (!frame) return undefined;
  return {
    ...brief,
    usualMs: frame.usual.durationMs,
    isAwaited: isAwaited(session, frame),
    explanation: session.timeline.has(frame.index)
      ? explainFrame(session, frame.index, session.causes.usual.before(frame.index))
      : undefined,
  };
}

function isAwaited({ samples, all }: Session, frame: FrameRecord): boolean {
  const { toMs } = rangeOf(frame);
  return samples.endMs < toMs - 1 && all.toMs - toMs < sampleDelayMs;
}
