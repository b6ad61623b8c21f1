import {
  type Frame,
  type FrameDetail,
  type GameMessage,
  type Notice,
  protocolVersion,
} from '../../sdk/src/protocol/messages';
import { type PackedZones, unpackZones } from './pageZones';
import type { Range } from './range';
import type { Run, Session } from './session';
import type { Timeline } from './timeline';
import { msToNs } from './units';

/**
 * The frames of `range` as a stream, in nanoseconds, from which a new session learns what this one holds.
 * The session may go on growing while the caller reads.
 */
export function* replay(session: Session, range: Range): Generator<GameMessage> {
  const [from, to] = session.timeline.spanOf(range);
  const runs = session.runs.map((run, i) => {
    // Past the limit on runs, the oldest one that is known takes in the frames before it.
    const first = i === 0 ? from : Math.max(from, run.firstIndex);
    return { run, first, end: Math.min(to, session.runs.at(i + 1)?.firstIndex ?? to) };
  });
  const warnings = session.warnings;
  for (const { run, first, end } of runs.filter(({ first, end }) => first < end)) {
    const { name, root, startedAt } = run.hello;
    const targetFps = Number((1000 / run.budgetMs).toPrecision(12));
    yield { type: 'hello', protocol: protocolVersion, name, unit: 'ns', targetFps, startedAt, root };
    for (const message of warnings.splice(0)) yield { type: 'warning', message };
    if (run.hello === session.hello) {
      for (const [name, site] of session.zoneSites) yield { type: 'zone', name, site };
      if (session.controls.length) yield { type: 'controls', controls: session.controls };
    }
    yield* replayRun(session, run, first, end);
  }
}

function* replayRun(session: Session, run: Run, first: number, end: number): Generator<GameMessage> {
  const { timeline } = session;
  first = Math.max(first, timeline.firstIndex);
  if (first >= end) return;
  const range = {
    fromMs: timeline.startAt(first),
    toMs: timeline.startAt(end - 1) + timeline.durationAt(end - 1),
  };
  const originMs = Math.min(run.range.fromMs, range.fromMs);
  const when = (ms: number) => msToNs(ms - originMs);
  const gaps = new Map(session.gaps.map((gap) => [gap.toMs, gap.reason]));

  for (let index = first; index < end; index++) {
    if (!timeline.has(index)) continue;
    const startMs = timeline.startAt(index);
    const hitch = session.hitches.byIndex(index);
    const gap = gaps.get(startMs);
    const frame = frameAt(timeline, index, when(startMs), hitch?.zones);
    if (gap) yield { type: 'pause', ...(gap === 'debugger' && { reason: gap }) };
    yield frame;
    if (!hitch) continue;
    if (hitch.gcMs) yield { type: 'gc', when: when(startMs), duration: msToNs(hitch.gcMs) };
    const stacks = hitch.stacks.map((stack) => ({ ...stack, duration: msToNs(stack.duration) }));
    if (stacks.length) yield { type: 'stacks', when: when(startMs + hitch.durationMs / 2), stacks };
  }

  for (const { atMs, label, change } of session.marks.in(range)) {
    yield change
      ? { type: 'value', name: change.name, value: change.value, when: when(atMs) }
      : { type: 'mark', when: when(atMs), label };
  }
  for (const [name, track] of [...session.threads]) yield* replayThread(name, track, range, when);
}

function* replayThread(
  name: string,
  track: Timeline,
  range: Range,
  when: (ms: number) => number,
): Generator<Notice> {
  for (let [index, end] = track.spanOf(range); index < end; index++) {
    if (track.has(index))
      yield { type: 'thread', name, frame: frameAt(track, index, when(track.startAt(index))) };
  }
}

function frameAt(timeline: Timeline, index: number, when: number, keptZones?: PackedZones): Frame {
  const workMs = timeline.workAt(index);
  const zones = unpackZones(keptZones ?? timeline.zonesAt(index));
  const counters = timeline.countersAt(index);
  const detail: FrameDetail = {};
  if (workMs !== undefined) detail.work = msToNs(workMs);
  if (timeline.overheadAt(index)) detail.overhead = msToNs(timeline.overheadAt(index));
  if (zones.length) detail.zones = zones.map(([name, offset, ms]) => [name, msToNs(offset), msToNs(ms)]);
  if (counters.length) detail.counters = Object.fromEntries(counters);
  const duration = msToNs(timeline.durationAt(index));
  return Object.keys(detail).length ? [when, duration, detail] : [when, duration];
}
