import type { Page } from '../history/page';
import type { Extent, Pyramid } from '../history/pyramid';
import type { Span, Timeline } from '../history/timeline';
import type { Range } from '../range';

/** The least and the greatest value under each pixel column; NaN where there is none. */
export interface Band {
  min: Float32Array;
  max: Float32Array;
}

/**
 * An edge between columns of this many frames moves back to a whole block of the pyramid, by an eighth of a
 * pixel at most, so that no single value need be read. Each frame is still in one column.
 */
export const crowdedFrames = 512;
export const crowdedStepFrames = 64;

/** A range cut into pixel columns. Its cost depends on their number, not on the frames under them. */
export class Columns {
  private readonly spans: Span[] = [];

  constructor(
    private readonly timeline: Timeline,
    { fromMs, toMs }: Range,
    count: number,
  ) {
    const edgeMs = (edge: number) => fromMs + ((toMs - fromMs) * edge) / count;
    const firsts: number[] = [];
    for (let edge = 0; edge < count; edge++) firsts.push(timeline.indexFrom(edgeMs(edge)));
    firsts.push(timeline.indexAt(toMs) + 1);
    let from = this.reachingBack(firsts[0], fromMs);
    for (let edge = 1; edge <= count; edge++) {
      const first = firsts[edge];
      const isCrowded =
        edge < count && Math.min(first - firsts[edge - 1], firsts[edge + 1] - first) >= crowdedFrames;
      const to = isCrowded ? first - (first % crowdedStepFrames) : first;
      this.spans.push([from, to]);
      from = isCrowded ? to : this.reachingBack(first, edgeMs(edge));
    }
  }

  band(series: (page: Page) => Pyramid | undefined): Band {
    const band = { min: new Float32Array(this.spans.length), max: new Float32Array(this.spans.length) };
    const extent: Extent = { min: Infinity, max: -Infinity };
    const widen = (page: Page, from: number, to: number) => series(page)?.widen(extent, from, to);
    this.spans.forEach((span, column) => {
      extent.min = Infinity;
      extent.max = -Infinity;
      this.timeline.eachPage(span, widen);
      const empty = extent.min > extent.max;
      band.min[column] = empty ? NaN : extent.min;
      band.max[column] = empty ? NaN : extent.max;
    });
    return band;
  }

  /** 1 for each column under a hitch. */
  hitches(): Uint8Array {
    const flags = new Uint8Array(this.spans.length);
    let column = 0;
    const flag = (page: Page, from: number, to: number) => {
      if (page.hasHitch(from, to)) flags[column] = 1;
    };
    for (; column < flags.length; column++) this.timeline.eachPage(this.spans[column], flag);
    return flags;
  }

  /** The index of the longest frame in a column. */
  worstFrame(column: number): number | undefined {
    let worst: { page: Page; from: number; base: number; ms: number } | undefined;
    this.timeline.eachPage(this.spans[column], (page, from, to, base) => {
      const extent = { min: Infinity, max: -Infinity };
      page.durations.widen(extent, from, to);
      if (!worst || extent.max > worst.ms) worst = { page, from, base, ms: extent.max };
    });
    return worst && worst.base + worst.page.durations.values.indexOf(worst.ms, worst.from);
  }

  /** A frame covers every column that it lasts into, so a long one is drawn wide. */
  private reachingBack(first: number, edgeMs: number): number {
    const { timeline } = this;
    const before = first - 1;
    return timeline.has(before) && timeline.startAt(before) + timeline.durationAt(before) > edgeMs
      ? before
      : first;
  }
}
