import type { Timeline } from '../history/timeline';
import type { Range } from '../range';
import { SortedFrames } from './sortedFrames';

/** docs/figures.md defines each. All are 0 for a range with no frames. */
export interface Figures {
  frames: number;
  averageFps: number;
  p50Ms: number;
  p95Ms: number;
  p99Ms: number;
  maxMs: number;
  low1PercentFps: number;
  low01PercentFps: number;
  hitches: number;
}

export function figuresOf(timeline: Timeline, ranges: Range | readonly Range[]): Figures {
  const sorted = new SortedFrames(timeline, ranges);
  const frames = sorted.count;
  let sumMs = 0;
  let hitches = 0;
  for (const range of [ranges].flat()) {
    timeline.eachPage(timeline.spanOf(range), (page, from, to) => {
      sumMs += page.sumMs(from, to);
      hitches += page.countHitches(from, to);
    });
  }
  const lowFps = (oneIn: number) => (frames ? fps(sorted.meanOfSlowest(Math.ceil(frames / oneIn))) : 0);
  return {
    frames,
    averageFps: fps(sumMs / frames),
    p50Ms: sorted.percentile(50),
    p95Ms: sorted.percentile(95),
    p99Ms: sorted.percentile(99),
    maxMs: sorted.percentile(100),
    low1PercentFps: lowFps(100),
    low01PercentFps: lowFps(1000),
    hitches,
  };
}

function fps(frameMs: number): number {
  return frameMs > 0 && Number.isFinite(1000 / frameMs) ? 1000 / frameMs : 0;
}
