import type { Zone } from '../../../protocol/messages';
import type { Run } from '../../frames/history/axis';
import type { Mark } from '../../frames/history/marks';
import { unpackZones } from '../../frames/history/pageZones';
import type { Range } from '../../frames/range';
import { finalFreezeOf } from '../../frames/analysis/freezes';
import { lostDetailOf } from '../../frames/session/omissions';
import { whereOf } from '../../frames/functions';
import type { Session } from '../../frames/session/session';
import type { Timeline } from '../../frames/history/timeline';

export interface ExportedFrame {
  index: number;
  startMs: number;
  durationMs: number;
  /** Where the next frame starts, or else where this one ends. */
  untilMs: number;
  isLast: boolean;
  workMs?: number;
  gpuMs?: number;
  displayed?: number;
  /** The part that stack sampling took, which makes no hitch. */
  overheadMs: number;
  zones: Zone[];
  counters: [name: string, value: number][];
  isHitch: boolean;
  cause?: string;
  /** Where in the code the cause is, as `url:line`. */
  causeAt?: string;
}

/** The frames of one of a session's tracks. A live one may grow, and let old frames go, between two of them. */
export function* framesOf(session: Session, track: Timeline, range: Range): Generator<ExportedFrame> {
  const [from, to] = track.spanOf(range);
  for (let index = from; index < to; index++) {
    if (!track.has(index)) continue;
    const startMs = track.startAt(index);
    const durationMs = track.durationAt(index);
    const isHitch = track.isHitch(index);
    const hitch = isHitch ? session.frame(index) : undefined;
    const cause = hitch && session.causes.of(hitch);
    yield {
      index,
      startMs,
      durationMs,
      untilMs: index + 1 < to ? track.startAt(index + 1) : startMs + durationMs,
      isLast: index + 1 === to,
      workMs: track.workAt(index),
      gpuMs: track.gpuAt(index),
      displayed: track.displayedAt(index),
      overheadMs: track.overheadAt(index),
      zones: unpackZones(hitch?.zones ?? track.zonesAt(index)),
      counters: track.countersAt(index),
      isHitch,
      cause: cause?.label,
      causeAt: whereOf(cause?.site),
    };
  }
}

/** The runs that have a frame in `range`. */
export function runsOf({ runs, timeline }: Session, range: Range): Run[] {
  const [from, to] = timeline.spanOf(range);
  return runs.filter(
    (run, index) => run.firstIndex < to && (runs.at(index + 1)?.firstIndex ?? Infinity) > from,
  );
}

/** What neither a table nor a trace of `range` can hold. */
export function lossesOf(session: Session, range: Range): string[] {
  const endsFrozen = finalFreezeOf(session, range);
  return [
    ...lostDetailOf(session, range),
    ...(endsFrozen ? ['The run ends in a freeze, which is no frame, so only a recording keeps it.'] : []),
  ];
}

/** The marks up to the start of the next frame, so also those made after a session's last frame. */
export function marksOf({ marks, timeline }: Session, range: Range): Mark[] {
  const [, next] = timeline.spanOf(range);
  const untilMs = timeline.has(next) ? timeline.startAt(next) : Infinity;
  return marks.in({ fromMs: range.fromMs, toMs: untilMs }).filter(({ atMs }) => atMs < untilMs);
}
