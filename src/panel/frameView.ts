import { maxZonesPerFrame } from '../../protocol/limits';
import type { Zone } from '../../protocol/messages';
import { explainFrame } from '../frames/account/frameDetail';
import { Columns } from '../frames/analysis/columns';
import type { Session } from '../frames/session/session';
import { nest } from '../frames/analysis/zones';
import { type FrameRecord, rangeOf } from '../frames/history/frameRecord';
import { unpackZones } from '../frames/history/pageZones';
import type { Timeline } from '../frames/history/timeline';
import type { Range } from '../frames/range';
import type { Flame, FrameBrief, FrameView } from './messages';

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
    flames: flamesOf(session, frame),
  };
}

function isAwaited({ samples, all }: Session, frame: FrameRecord): boolean {
  const { toMs } = rangeOf(frame);
  return samples.endMs < toMs - 1 && all.toMs - toMs < sampleDelayMs;
}

function flamesOf(session: Session, frame: FrameRecord): Flame[] {
  const flame = (label: string, durationMs: number, zones: Zone[]): Flame => ({
    label,
    durationMs,
    zones: nest(zones).map((zone) => ({ ...zone, site: session.zoneSites.get(zone.name) })),
  });
  return [
    flame('This frame', frame.durationMs, unpackZones(frame.zones)),
    ...[...session.threads].map(([name, track]) =>
      flame(name, frame.durationMs, zonesDuring(track, rangeOf(frame))),
    ),
    flame('Typical', frame.usual.durationMs, unpackZones(frame.usual.zones)),
  ].filter(({ zones }) => zones.length > 0);
}

/** Another thread's zones, cut to a range and offset from its start. */
function zonesDuring(track: Timeline, { fromMs, toMs }: Range): Zone[] {
  const zones: Zone[] = [];
  const first = Math.max(track.indexAt(fromMs), track.firstIndex);
  const last = Math.min(track.indexAt(toMs), first + maxZonesPerFrame);
  for (let index = first; index <= last && zones.length < maxZonesPerFrame; index++) {
    for (const [name, offsetMs, durationMs] of unpackZones(track.zonesAt(index))) {
      const startMs = track.startAt(index) + offsetMs;
      const [beginMs, endMs] = [Math.max(startMs, fromMs), Math.min(startMs + durationMs, toMs)];
      if (endMs > beginMs) zones.push([name, beginMs - fromMs, endMs - beginMs]);
    }
  }
  return zones;
}
