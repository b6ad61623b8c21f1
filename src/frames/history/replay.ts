import {
  type Frame,
  type FrameDetail,
  type GameMessage,
  type Notice,
  protocolVersion,
} from '../../../protocol/messages';
import type { Range } from '../range';
import { msToNs } from '../units';
import type { Gap, Run, RunNotes } from './axis';
import type { History } from './history';
import { type PackedZones, unpackZones } from './pageZones';
import { replayEvidence } from './replayEvidence';
import type { Span, Timeline } from './timeline';

/** The frames of one run that are replayed. */
interface RunPart {
  run: Run;
  span: Span;
  /** Present if those frames include the run's last. What happened after that frame is replayed up to this time. */
  tailToMs?: number;
}

const oneNsInMs = 1e-6;

/** The clocks and spans of this many frames go together, after those frames. */
const evidenceFrames = 512;

/**
 * The frames of `range` as a stream, in nanoseconds, from which a new history learns what this one holds.
 * The history may go on growing while the caller reads.
 */
export function* replay(history: History, range: Range): Generator<GameMessage> {
  const [from, to] = history.timeline.spanOf(range);
  const parts = history.runs.map((run, i): RunPart => {
    const next = history.runs.at(i + 1);
    const runEnd = next?.firstIndex ?? history.timeline.endIndex;
    // What was marked after a run's last frame belongs to it too.
    const tailToMs = to < runEnd ? undefined : (next?.range.fromMs ?? Infinity) - oneNsInMs;
    return { run, span: [Math.max(from, run.firstIndex), Math.min(to, runEnd)], tailToMs };
  });
  const gaps = new Map(history.gaps.map((gap) => [gap.nextIndex, gap.reason]));
  // The warning of a doubt is replayed with its own run, so it is left out here.
  const warnings = history.warnings
    .list()
    .filter((warning) => !history.runs.some(({ notes: { doubt } }) => doubt?.message === warning));
  let previous: Run | undefined;
  for (const part of parts.filter(({ span }) => span[0] < span[1])) {
    const { run } = part;
    const { name, root } = run.hello;
    // The same time twice would make a reconnection of a new run.
    const startedAt = run.hello.startedAt === previous?.hello.startedAt ? undefined : run.hello.startedAt;
    const targetFps = Number((1000 / run.budgetMs).toPrecision(12));
    previous = run;
    const saved = { name, targetFps, startedAt, root, checked: true };
    yield { type: 'hello', protocol: protocolVersion, unit: 'ns', ...saved };
    for (const message of warnings.splice(0)) yield { type: 'warning', message };
    yield* replayNotes(run.notes);
    yield* replayPart(history, part, gaps);
    if (run.hello !== history.hello) continue;
    for (const [name, site] of history.zoneSites) yield { type: 'zone', name, site };
    // The controls come last, so that the changes before them do not undo the values of now.
    if (history.controls.length) yield { type: 'controls', controls: history.controls };
  }
}

function* replayNotes({ doubt, unavailable }: RunNotes): Generator<Notice> {
  if (doubt) yield { type: 'warning', ...doubt };
  for (const what of ['samples', 'gpu'] as const) {
    const reason = unavailable[what];
    if (reason !== undefined) yield { type: 'unavailable', what, reason };
  }
}

function* replayPart(
  history: History,
  { run, span, tailToMs }: RunPart,
  gaps: Map<number, Gap['reason']>,
): Generator<GameMessage> {
  const { timeline } = history;
  const [first, end] = [Math.max(span[0], timeline.firstIndex), span[1]];
  if (first >= end) return;
  const range = {
    fromMs: timeline.startAt(first),
    toMs: tailToMs ?? timeline.startAt(end - 1) + timeline.durationAt(end - 1),
  };
  const originMs = run.range.fromMs;
  const when = (ms: number) => msToNs(ms - originMs);

  for (let [index, replayedTo] = [first, first]; index < end; index++) {
    if (!timeline.has(index)) continue;
    const startMs = timeline.startAt(index);
    const hitch = history.hitches.byIndex(index);
    const gap = gaps.get(index);
    const frame = frameAt(timeline, index, when(startMs), hitch?.zones);
    if (gap) yield gapNotice(gap);
    yield frame;
    const stacks = hitch?.stacks.map((stack) => ({ ...stack, duration: msToNs(stack.duration) }));
    if (stacks?.length) yield { type: 'stacks', when: when(startMs), stacks };
    if (index + 1 < end && index + 1 - replayedTo < evidenceFrames) continue;
    yield* replayEvidence(history, [replayedTo, index + 1], when);
    replayedTo = index + 1;
  }
  yield* history.profiles.replay(range, when);

  for (const { atMs, label, change } of history.marks.in(range)) {
    if (!change) yield { type: 'mark', when: when(atMs), label };
    else {
      const { name, value, beganMs } = change;
      yield { type: 'value', name, value, when: when(atMs), ...(beganMs < atMs && { since: when(beganMs) }) };
    }
  }
  for (const [name, track] of [...history.threads]) yield* replayThread(name, track, range, when);
  const { freeze } = run.notes;
  if (freeze && tailToMs !== undefined) {
    const { durationMs, calls } = freeze;
    yield { type: 'freeze', when: when(run.range.toMs), duration: msToNs(durationMs), calls };
  }
}

function gapNotice(reason: Gap['reason']): Notice {
  // The warnings have the number of frames that were dropped.
  if (reason === 'dropped') return { type: 'dropped', frames: 0 };
  return reason === 'pause' ? { type: 'pause' } : { type: 'pause', reason };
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
  const [workMs, gpuMs, displayed] = [
    timeline.workAt(index),
    timeline.gpuAt(index),
    timeline.displayedAt(index),
  ];
  const zones = unpackZones(keptZones ?? timeline.zonesAt(index));
  const counters = timeline.countersAt(index);
  const detail: FrameDetail = {};
  if (workMs !== undefined) detail.work = msToNs(workMs);
  if (gpuMs !== undefined) detail.gpu = msToNs(gpuMs);
  if (displayed !== undefined) detail.displayed = displayed;
  if (timeline.overheadAt(index)) detail.overhead = msToNs(timeline.overheadAt(index));
  if (zones.length) detail.zones = zones.map(([name, offset, ms]) => [name, msToNs(offset), msToNs(ms)]);
  if (counters.length) detail.counters = Object.fromEntries(counters);
  const duration = msToNs(timeline.durationAt(index));
  return Object.keys(detail).length ? [when, duration, detail] : [when, duration];
}
