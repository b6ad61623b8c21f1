/** A game that slows down and stays slow makes hitches until its slow frames are the usual ones. That is one event. */
import { hitchFactor } from '../../../protocol/limits';
import type { FrameRecord } from '../history/frameRecord';
import type { History } from '../history/history';
import type { Timeline } from '../history/timeline';
import type { Range } from '../range';
import { isSlow } from '../slowFrame';

export interface SlowDown extends Range {
  firstIndex: number;
  frames: number;
  hitches: number;
  meanMs: number;
  /** The frame time before it began. */
  usualMs: number;
  worstIndex: number;
}

/** A hitch that comes within this many frames of the last continues its event. */
const maxQuietFrames = 3;

/** Fewer hitches in a row are shown one by one. */
const minLastingHitches = 5;

/** A slow-down is followed for at most this many frames past its last hitch, so that finding its end stays quick. */
const maxFollowedFrames = 20_000;

/** Whether some hitches come, for the most part, as lasting slow-downs. */
export function isLasting({ hitches, events }: { hitches: number; events: number }): boolean {
  return hitches >= minLastingHitches * Math.max(events, 1);
}

/** `isAlike` tells whether an earlier hitch has the same cause. */
export function beginsEvent(timeline: Timeline, index: number, isAlike: (index: number) => boolean): boolean {
  for (let before = index - 1; before >= index - maxQuietFrames; before--)
    if (timeline.has(before) && timeline.isHitch(before) && isAlike(before)) return false;
  return true;
}

/** The lasting slow-downs that begin in `range`, among the hitches that are kept. */
export function slowDownsIn(history: History, range: Range): SlowDown[] {
  const events: FrameRecord[][] = [];
  for (const hitch of history.hitches.in(range).filter(({ index }) => history.timeline.has(index))) {
    const event = events.at(-1);
    if (event && hitch.index - event[event.length - 1].index <= maxQuietFrames) event.push(hitch);
    else events.push([hitch]);
  }
  return events
    .filter(({ length }) => length >= minLastingHitches)
    .map((event) => slowDownOf(history, event));
}

function slowDownOf(history: History, hitches: FrameRecord[]): SlowDown {
  const { timeline } = history;
  const [{ index: firstIndex, startMs: fromMs, usual }] = hitches;
  const run = history.runAt(fromMs);
  const lastHitchIndex = hitches[hitches.length - 1].index;
  let lastIndex = lastHitchIndex;
  const endIndex = Math.min(
    timeline.indexAt(run?.range.toMs ?? fromMs) + 1,
    lastHitchIndex + maxFollowedFrames,
  );
  for (let index = lastIndex + 1; index < endIndex && index - lastIndex <= maxQuietFrames; index++) {
    const ms = timeline.durationAt(index);
    if (ms > hitchFactor * usual.durationMs && isSlow(ms, run?.budgetMs ?? 0)) lastIndex = index;
  }
  const frames = lastIndex - firstIndex + 1;
  let sumMs = 0;
  timeline.eachPage([firstIndex, lastIndex + 1], (page, from, to) => (sumMs += page.sumMs(from, to)));
  return {
    ...{ fromMs, toMs: timeline.startAt(lastIndex) + timeline.durationAt(lastIndex), firstIndex, frames },
    ...{ hitches: hitches.length, meanMs: sumMs / frames, usualMs: usual.durationMs },
    worstIndex: hitches.reduce((a, b) => (b.durationMs > a.durationMs ? b : a)).index,
  };
}
