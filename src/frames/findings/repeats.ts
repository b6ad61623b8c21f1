import type { SpanSubject } from '../history/pageSpans';
import { median } from '../search';
import type { Statement } from './finding';
import type { Problem, Scene } from './problems';
import { functionAt, ofEach, opening, placeOf } from './words';

/** A run of a callback counts if it takes this share of its longest in that frame. One that returns at once does not. */
const minRunShare = 0.25;

/** The runs beyond the first must take this share of the code's time. */
const minWastedShare = 0.3;

/**
 * Undefined unless the time of `problem` comes from an animation callback that runs several times for one frame.
 * `share` is the part of that time which the extra runs take. Timers are left out, since they may rightly run so.
 */
export function repeatsFinding(
  problem: Problem,
  { history }: Scene,
): (Statement & { share: number }) | undefined {
  if (problem.culprit.part !== 'code') return undefined;
  const { frames } = problem.evidence();
  const [loop] = [...frames.spans.values()]
    .filter(({ subject }) => subject.kind === 'callback' && subject.name === 'animation')
    .sort((a, b) => b.ms - a.ms);
  if (!loop) return undefined;
  const countAt = (index: number) => runsOf(loop.subject, history.spans.of(index));
  const count = median(frames.indexes.map(countAt));
  const share = Math.min(loop.ms / frames.account.code, 1) * (1 - 1 / count);
  if (count < 2 || share < minWastedShare) return undefined;
  const site = loop.subject.calls?.[0];
  const name = opening(site ? functionAt(site) : 'an animation callback');
  const text = `${name} runs ${count} times in each frame, and so takes ${ofEach(loop.ms, frames.frameMs)}. A restart may have begun another loop without ending the last.`;
  return { kind: 'repeats', text, share, ...placeOf({ site }) };
}

function runsOf({ key }: SpanSubject, spans: { subject: SpanSubject; durationMs: number }[]): number {
  const runsMs = spans.filter(({ subject }) => subject.key === key).map(({ durationMs }) => durationMs);
  const longestMs = Math.max(...runsMs);
  return runsMs.filter((ms) => ms >= minRunShare * longestMs).length;
}
