import { type Activity, type Notice, notMeasured } from '../../../protocol/messages';
import { packSpans, type TimedSpan } from '../../../protocol/spans';
import { msToNs } from '../units';
import type { History } from './history';
import { minClockedShare } from './measures';
import type { SpanSubject } from './pageSpans';
import type { Span } from './timeline';

/** Frames this close together touch, however their times were rounded. */
const touchingNs = 2000;

/** The clocks and timed spans of some frames, as messages in nanoseconds. `when` gives the time of a moment. */
export function* replayEvidence(
  history: History,
  frames: Span,
  when: (ms: number) => number,
): Generator<Notice> {
  yield* replayUsage(history, frames, when);
  const spans: TimedSpan[] = [];
  for (let index = frames[0]; index < frames[1]; index++) {
    if (!history.timeline.has(index)) continue;
    for (const { subject, offsetMs, durationMs, amount } of history.spans.of(index)) {
      const { kind, name, calls } = subject;
      const times = { when: when(history.timeline.startAt(index) + offsetMs), duration: msToNs(durationMs) };
      const activity = activityOf(subject);
      if (activity) spans.push({ ...times, activity });
      else if (kind === 'gc') yield { type: 'gc', ...times };
      else if (kind !== 'callback' && kind !== 'browser') {
        const amounts = amount > 0 && (kind === 'shader' ? { count: amount } : { bytes: amount });
        yield { type: 'stall', ...times, kind, name, calls, ...amounts };
      }
    }
  }
  yield* packSpans(spans);
}

const activities = new WeakMap<SpanSubject, Activity>();

function activityOf(subject: SpanSubject): Activity | undefined {
  const { kind, name = '', calls } = subject;
  const isActivity = kind === 'callback' || kind === 'browser' || (kind === 'gpu' && !name);
  if (isActivity && !activities.has(subject)) activities.set(subject, { kind, name, calls });
  return activities.get(subject);
}

/** Each frame is a stretch of its own. A message ends where the frames do not touch, or one has no clocks. */
function* replayUsage(history: History, [from, to]: Span, when: (ms: number) => number): Generator<Notice> {
  const { timeline } = history;
  const lacksReadyTime =
    timeline.has(to - 1) && history.runAt(timeline.startAt(to - 1))?.notes.lacksReadyTime;
  let stretches: number[] = [];
  let [startNs, endNs] = [0, 0];
  for (let index = from; index < to; index++) {
    if (
      !timeline.has(index) ||
      !(timeline.measureAt('clocked', index) > minClockedShare * timeline.durationAt(index))
    )
      continue;
    const frameNs = when(timeline.startAt(index));
    if (Math.abs(frameNs - endNs) > touchingNs || stretches.length === 0) {
      if (stretches.length > 0) yield { type: 'usage', when: startNs, stretches };
      [stretches, startNs, endNs] = [[], frameNs, frameNs];
    }
    const lengthNs = when(timeline.startAt(index) + timeline.durationAt(index)) - endNs;
    const [cpuMs, readyMs] = [timeline.measureAt('cpu', index), timeline.measureAt('ready', index)];
    stretches.push(Math.max(lengthNs, 0), msToNs(cpuMs), lacksReadyTime ? notMeasured : msToNs(readyMs));
    endNs += Math.max(lengthNs, 0);
  }
  if (stretches.length > 0) yield { type: 'usage', when: startNs, stretches };
}
