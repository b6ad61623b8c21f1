import type { Range } from '../../frames/range';
import type { Session } from '../../frames/session/session';
import type { Timeline } from '../../frames/history/timeline';
import { msToNs } from '../../frames/units';
import { nest } from '../../frames/analysis/zones';
import { type ExportedFrame, framesOf, marksOf, runsOf } from './frames';
import { evidenceTracks, type TraceTrack } from './traceSamples';

/** An event of the Trace Event Format. Its times are in microseconds. */
interface TraceEvent {
  name: string;
  ph: 'M' | 'X' | 'C' | 'i';
  tid?: number;
  cat?: string;
  ts?: number;
  dur?: number;
  s?: 'p';
  args?: Record<string, string | number | undefined>;
}

const gameTid = 1;

/** Chrome trace JSON, for Perfetto: a track for each thread, with its zones nested in its frames, and one with its samples. */
export function* traceOf(session: Session, range: Range, warn: (message: string) => void): Generator<string> {
  let separator = '';
  yield '{"displayTimeUnit":"ms","traceEvents":[\n';
  for (const event of eventsOf(session, range, warn)) {
    yield separator + JSON.stringify({ pid: 1, tid: gameTid, ...event });
    separator = ',\n';
  }
  yield '\n]}\n';
}

function* eventsOf(session: Session, range: Range, warn: (message: string) => void): Generator<TraceEvent> {
  const tracks: [string, Timeline][] = [['game', session.timeline], ...session.threads];
  const marks = marksOf(session, range);
  yield { name: 'process_name', ph: 'M', args: { name: session.hello.name } };
  for (const [position, [name, track]] of tracks.entries()) {
    const tid = gameTid + position;
    const counterValues = new Map<string, number>();
    yield { name: 'thread_name', ph: 'M', tid, args: { name } };
    for (const frame of framesOf(session, track, range)) {
      yield* slicesOf(frame, tid);
      for (const [counter, value] of frame.counters) {
        if (counterValues.get(counter) === value && !frame.isLast) continue;
        counterValues.set(counter, value);
        const label = tid === gameTid ? counter : `${name}/${counter}`;
        yield { name: label, ph: 'C', tid, ts: msToNs(frame.startMs) / 1000, args: { value } };
      }
    }
  }
  for (const [position, track] of evidenceTracks(session, range, warn).entries())
    yield* trackEvents(track, gameTid + tracks.length + position);
  for (const { notes, range: own } of runsOf(session, range)) {
    const ts = msToNs(Math.max(own.fromMs, range.fromMs)) / 1000;
    if (notes.doubt) yield { name: notes.doubt.message, ph: 'i', cat: 'warning', s: 'p', ts };
  }
  for (const { label, atMs } of marks)
    yield { name: label, ph: 'i', cat: 'mark', s: 'p', ts: msToNs(atMs) / 1000 };
}

function* trackEvents(track: TraceTrack, tid: number): Generator<TraceEvent> {
  let isNamed = false;
  for (const { name, category, where, fromMs, toMs } of track.slices) {
    if (!isNamed) yield { name: 'thread_name', ph: 'M', tid, args: { name: track.name } };
    isNamed = true;
    const [startNs, endNs] = [msToNs(fromMs), msToNs(toMs)];
    const args = where === undefined ? undefined : { where };
    yield { name, cat: category, ph: 'X', tid, ts: startNs / 1000, dur: (endNs - startNs) / 1000, args };
  }
}

/** Perfetto drops a slice that outlasts the one around it, as rounding can make it, so each is cut to fit. */
function* slicesOf(frame: ExportedFrame, tid: number): Generator<TraceEvent> {
  const slice = (name: string, cat: string, startNs: number, endNs: number): TraceEvent => {
    return { name, cat, ph: 'X', tid, ts: startNs / 1000, dur: (endNs - startNs) / 1000 };
  };
  const { startMs, durationMs, workMs, gpuMs, displayed, cause, causeAt } = frame;
  const frameEndNs = msToNs(Math.min(startMs + durationMs, frame.untilMs));
  yield {
    ...slice(frame.isHitch ? 'hitch' : 'frame', 'frame', msToNs(startMs), frameEndNs),
    args: { frameTimeMs: durationMs, workMs, gpuMs, displayed, cause, causeAt },
  };
  /** Where the latest slice at each depth ends. */
  const endsNs = [frameEndNs];
  for (const zone of nest(frame.zones)) {
    const fromMs = startMs + zone.offsetMs;
    const parentEndNs = endsNs[zone.depth];
    const startNs = Math.min(Math.max(msToNs(fromMs), endsNs.at(zone.depth + 1) ?? 0), parentEndNs);
    const endNs = Math.min(Math.max(msToNs(fromMs + zone.durationMs), startNs), parentEndNs);
    endsNs.splice(zone.depth + 1, Infinity, endNs);
    yield slice(zone.name, 'zone', startNs, endNs);
  }
}
