/** What the Timeline tab asks for, and is sent. */
import type { Site } from '../../../protocol/messages';
import type { Range } from '../../frames/range';

export interface TimelineRequest {
  /** Where the user has panned or zoomed to. Without it, the timeline follows what is selected in the chart. */
  range?: Range;
  /** What was selected in the chart then. The page drops `range` once that has changed. */
  rangeMadeFor?: string;
  /** The lanes that the user has opened or closed, by id. */
  toggled?: string[];
}

export type BoxKind =
  | 'frame'
  | 'slow'
  | 'hitch'
  | 'gpu'
  | 'zone'
  | 'code'
  | 'library'
  | 'wait'
  | 'unsampled'
  | 'garbage'
  | 'callback'
  | 'work'
  /** Neighbours that are each too brief to draw at this zoom. */
  | 'brief';

/** What a box stands for. Many boxes share one. */
export interface BoxLabel {
  kind: BoxKind;
  text: string;
  site?: Site;
  /** The true length, for a box that had to be cut to fit its row. */
  ms?: number;
}

/** Three numbers for each box, in order of time: its start and its end, in ms from `covered.fromMs`, and its place in `labels`. */
export type BoxRow = number[];

export interface Lane {
  id: string;
  name: string;
  /** Absent for a lane that has no more to show. */
  isOpen?: boolean;
  rows: BoxRow[];
}

export interface TimelineView {
  /** The range that was asked for, or else the one that follows from the chart. */
  shown: Range;
  /** The range that has boxes. It is wider than `shown`, so that the page can pan before the next answer comes. */
  covered: Range;
  /** How far the user can pan, and zoom out. */
  bounds: Range;
  maxSpanMs: number;
  frames: BoxRow;
  lanes: Lane[];
  labels: BoxLabel[];
  /** Whether the game's thread has single samples in `shown`, only sums of them, or none. */
  samples: 'single' | 'summed' | 'none';
}
