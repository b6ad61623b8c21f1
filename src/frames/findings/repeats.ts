import type { SpanSubject } from '../history/pageSpans';
import { median } from '../search';
import type { Statement } from './finding';
import type { Problem, Inquiry } from './problems';
import { functionAt, ofEach, opening, placeOf } from './words';

/** A run of a callback counts if it takes this share of its longest in that frame. One that returns at once does not. */
const minRunShare = 0.25;

/** The runs beyond the first must take this share of the code's time. */
const minWastedShare = 0.3;

/** The count is that of this share of the frames, the latest, since more loops may have been started meanwhile. */
const latestShare = 0.25;

/**
 * Undefined unless the code's time comes from an animation callback that runs several times for one frame. Timers
 * are left out, since they may rightly run so.
 */
export function repeatsFinding({ history }: Inquiry, problems: readonly Problem[]): Statement | undefined {
  const frames = problems.find(({ culprit }) => culprit.part === 'code')?.evidence().frames;
  if (!frames) return undefined;
  const [loop] = [...frames.spans.values()]
    .filter(({ subject }) => subject.kind === 'callback' && subject.name === 'animation')
    .sort((a, b) => b.ms - a.ms);
  if (!loop) return undefined;
  const countAt = (index: number) => runsOf(loop.subject, history.spans.of(index));
  const count = median(frames.indexes.slice(-Math.ceil(latestShare * frames.indexes.length)).map(countAt));
  const share = Math.min(loop.ms / frames.account.code, 1) * (1 - 1 / count);
  if (count < 2 || share < minWastedShare) return undefined;
  const site = loop.subject.calls?.[0];
  const name = opening(site ? functionAt(site) : 'an animation callback');
  const text = `${name} runs ${count} times in each frame, and takes ${ofEach(loop.ms, frames.frameMs)}. A restart may have begun another loop without ending the last.`;
  return { kind: 'repeats', text, ...placeOf({ site }) };
}

function runsOf({ key }: SpanSubject, spans: { subject: SpanSubject; durationMs: number }[]): number {
  const runsMs = spans.filter(({ subject }) => subject.key === key).map(({ durationMs }) => durationMs);
  const longestMs = Math.max(...runsMs);
  return runsMs.filter((ms) => ms >= minRunShare * longestMs).length;
}
