import { hitchWindowFrames } from '../../../protocol/limits';
import type { Stack } from '../../../protocol/messages';
import type { Range } from '../range';
import { median } from '../search';
import type { PackedZones } from './pageZones';
import type { Timeline } from './timeline';

/** One frame, with the detail that a hitch keeps when its page loses that. Times are in ms, those of its stacks too. */
export interface FrameRecord {
  index: number;
  startMs: number;
  durationMs: number;
  workMs?: number;
  gpuMs?: number;
  zones?: PackedZones;
  /** The median frame of those just before. */
  usual: { durationMs: number; zones?: PackedZones };
  /** What a sender's `stacks` said of it. */
  stacks: Stack[];
}

export function frameRecord(timeline: Timeline, index: number, runFirstIndex: number): FrameRecord {
  const from = Math.min(Math.max(index - hitchWindowFrames, runFirstIndex, timeline.firstIndex), index);
  const before = new Float64Array(Math.max(index - from, 1)).map((_, i) => timeline.durationAt(from + i));
  const usualIndex = from + before.lastIndexOf(median(before));
  return {
    index,
    startMs: timeline.startAt(index),
    durationMs: timeline.durationAt(index),
    workMs: timeline.workAt(index),
    gpuMs: timeline.gpuAt(index),
    zones: timeline.zonesAt(index),
    usual: { durationMs: timeline.durationAt(usualIndex), zones: timeline.zonesAt(usualIndex) },
    stacks: [],
  };
}

export function rangeOf(frame: FrameRecord): Range {
  return { fromMs: frame.startMs, toMs: frame.startMs + frame.durationMs };
}
