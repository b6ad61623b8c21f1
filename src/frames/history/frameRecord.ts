import { hitchWindowFrames } from '../../../protocol/limits';
import type { Stack, Stall } from '../../../protocol/messages';
import type { Range } from '../range';
import { median } from '../search';
import type { PackedZones } from './pageZones';
import type { Timeline } from './timeline';

/** A stall, once it has been given to its frame. */
export type Held = Omit<Stall, 'when'>;

/** A frame with the evidence of what it did. Times are in ms, those of its stacks too. */
export interface FrameRecord {
  index: number;
  startMs: number;
  durationMs: number;
  workMs?: number;
  gpuMs?: number;
  zones?: PackedZones;
  /** The median frame of those just before. */
  usual: { durationMs: number; gpuMs?: number; zones?: PackedZones };
  stacks: Stack[];
  stalls?: Held[];
  gcMs: number;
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
    usual: {
      durationMs: timeline.durationAt(usualIndex),
      gpuMs: usualGpuMs(timeline, from, index),
      zones: timeline.zonesAt(usualIndex),
    },
    stacks: [],
    gcMs: 0,
  };
}

/** The median among the frames that have a GPU time, since a timer may skip some. */
function usualGpuMs(timeline: Timeline, from: number, to: number): number | undefined {
  const timesMs: number[] = [];
  timeline.eachPage([from, to], (page, fromSlot, toSlot) => {
    for (const ms of page.gpu?.values.subarray(fromSlot, toSlot) ?? []) if (ms >= 0) timesMs.push(ms);
  });
  return timesMs.length > 0 ? median(timesMs) : undefined;
}

export function rangeOf(frame: FrameRecord): Range {
  return { fromMs: frame.startMs, toMs: frame.startMs + frame.durationMs };
}
