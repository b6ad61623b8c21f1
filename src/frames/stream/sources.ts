import type { Frame } from '../../../protocol/messages';
import { maxIdleMs, maxStallMs } from '../limits';

/** What is known of where frames come from, which decides what a mismatch with the clock means. */
export interface Source {
  /** A tool timed each frame itself, so time that no frame accounts for is in frames that were left out. */
  isMeasured?: boolean;
  /** The source may write its latest frame at intervals of its own. */
  mayPoll?: boolean;
  /** The source may leave frames out, or rest, without saying so. */
  mayDrop?: boolean;
  /** Other messages refer to its clock, so a frame stays where that clock puts it. */
  keepsPlaces?: boolean;
  /** Nobody waits for its first frames, so they are judged before any is passed on. */
  canWait?: boolean;
  /** Rows this far apart that do not fill the time are polled. Closer ones are the work of each frame. */
  polledFromMs: number;
  longestStallMs: number;
}

/** A server may well tick ten times a second, whereas a log that slow is hardly ever of frames. */
const live = { mayDrop: true, keepsPlaces: true, polledFromMs: 450, longestStallMs: maxStallMs };
const tool = { isMeasured: true, canWait: true, polledFromMs: 0, longestStallMs: 0 };

export const sources = {
  live,
  recording: { ...live, canWait: true },
  plainStream: { mayDrop: true, polledFromMs: live.polledFromMs, longestStallMs: maxIdleMs },
  table: { canWait: true, polledFromMs: 95, longestStallMs: maxStallMs },
  tool,
  pollingTool: { ...tool, mayPoll: true },
  export: { ...tool, keepsPlaces: true },
} satisfies Record<string, Source>;

/** A frame as its source stated it, beside what the clock says. Times are in the source's unit. */
export interface StatedFrame {
  frame: Frame;
  line?: string;
  duration: number;
  previousDuration: number;
  /** From the timestamp before to this one. NaN if either is missing. */
  step: number;
  /** Whether the step holds one frame and nothing else, as far as the source has said. */
  joins: boolean;
  /** Set once the step has been found to hold time that belongs to no frame. */
  followsGap: boolean;
}

/** How a clock moves. */
export interface ClockPace {
  /** The clock's smallest step, if that is large enough to matter. No timestamp is more exact than this. */
  tick: number;
  usualStep: number;
}

/** What the stated durations are. */
export type Meaning = 'frames' | 'smoothed' | 'work' | 'polled';

/** Durations that fill less than this share of the time that passed are not frame times. */
export const minFrameTimeShare = 0.9;
