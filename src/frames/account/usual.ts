import { hitchWindowFrames } from '../../../protocol/limits';
import type { History } from '../history/history';
import { median } from '../search';
import { type Breakdown, breakdownOf } from './breakdown';

/** This many frames in a row share their usual frame, so that a crowd of hitches is quick to weigh. */
const sharingFrames = 16;

/** Frames that are this much longer than the median are not usual. */
const maxUsualFactor = 1.25;

/** Gives what a frame usually does at some point of a run: the mean of the ordinary frames just before it. */
export class UsualFrames {
  private latest?: { from: number; to: number; breakdown: Breakdown };

  constructor(private readonly history: History) {}

  /** Undefined for the first frame of a run. */
  before(index: number): Breakdown | undefined {
    const { timeline } = this.history;
    const first = Math.max(this.history.runAt(timeline.startAt(index))?.firstIndex ?? 0, timeline.firstIndex);
    const to = index - first < hitchWindowFrames ? index : index - (index % sharingFrames);
    const from = Math.max(to - hitchWindowFrames, first);
    if (from >= to) return undefined;
    if (this.latest?.from !== from || this.latest.to !== to) {
      const indexes = Array.from({ length: to - from }, (_, at) => from + at);
      const longestMs = maxUsualFactor * median(indexes.map((at) => timeline.durationAt(at)));
      const usual = indexes.filter((at) => timeline.durationAt(at) <= longestMs);
      this.latest = { from, to, breakdown: breakdownOf(this.history, usual) };
    }
    return this.latest.breakdown;
  }

  /** More evidence has come. */
  forget(): void {
    this.latest = undefined;
  }
}
