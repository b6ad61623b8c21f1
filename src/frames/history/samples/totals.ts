import type { Range } from '../../range';
import { isSlow } from '../../slowFrame';
import type { Run } from '../axis';
import type { Timeline } from '../timeline';
import type { Block, Totals } from './block';

/** A hitch is counted apart from the other slow frames. */
export const [goodKind, slowKind, hitchKind] = [0, 1, 2];
export const kinds = 3;

/** The frames that samples are sorted by. */
export interface Frames {
  readonly timeline: Timeline;
  readonly all: Range;
  runAt(ms: number): Run | undefined;
}

/** Of the samples in `range`. Those in a gap are in no frame, and do not count. */
export function totalsOf(block: Block, range: Range, frames: Frames): Totals {
  const { timeline } = frames;
  const totals = { selfMs: new Float64Array(kinds * block.parents.length), frames: [0, 0, 0] };
  let index = Math.max(timeline.indexAt(Math.max(range.fromMs, block.fromMs)), timeline.firstIndex) - 1;
  let [startMs, endMs, kind] = [-Infinity, -Infinity, goodKind];
  let run: Run | undefined;
  block.each(range, (node, fromMs, toMs) => {
    for (;;) {
      const ms = Math.min(toMs, endMs) - Math.max(fromMs, startMs);
      if (ms > 0) {
        totals.selfMs[kind + kinds * node] += ms;
        totals.frames[kind] += ms / (endMs - startMs);
      }
      if (endMs >= toMs || index + 1 >= timeline.endIndex) return;
      fromMs = Math.max(fromMs, endMs);
      startMs = timeline.startAt(++index);
      endMs = startMs + timeline.durationAt(index);
      if (!run || startMs > run.range.toMs) run = frames.runAt(startMs);
      const wasSlow = isSlow(endMs - startMs - timeline.overheadAt(index), run?.budgetMs ?? Infinity);
      kind = timeline.isHitch(index) ? hitchKind : wasSlow ? slowKind : goodKind;
    }
  });
  return totals;
}
