/** What the Profile tab asks for, and is sent. */
import type { FrameChoice, FunctionCost } from '../frames/analysis/profile/costs';
import type { FlameBar } from '../frames/analysis/profile/flame';
import type { ProfileSource } from '../frames/analysis/profile/rangeProfile';

export interface ProfileRequest {
  /** The game's own thread unless given. */
  source?: ProfileSource;
  frames: FrameChoice;
  foldsLibraries: boolean;
  search: string;
  /** The ids of the functions from the root of the flame graph to the call that fills its width. */
  zoom: number[];
}

/** A function, or a line at which the thread was blocked. */
export interface ProfileTableRow extends FunctionCost {
  isWaiting?: boolean;
}

export interface ShownBar extends FlameBar {
  /** Whether the search finds its function. */
  isMatch: boolean;
}

/** Costs are those of one frame: in ms, or in bytes for allocations. */
export interface ProfileCosts {
  running: number;
  /** Blocked or idle. Absent where that means nothing: for allocations, and for all threads together. */
  waiting?: number;
  rows: ProfileTableRow[];
  bars: ShownBar[];
  /** False if the sender timed each function, but did not say what called it. */
  hasCallers: boolean;
  isRough: boolean;
}

export interface ProfileView {
  /** What was answered, which differs from what was asked where that has no samples or no meaning. */
  request: Required<ProfileRequest>;
  /** The other threads that were sampled. */
  threads: string[];
  hasAllocations: boolean;
  /** Of the frames that were sampled. Hitches are among the slow ones. */
  counts: { good: number; slow: number; hitches: number };
  /** Absent if no frame of the kind that was asked for was sampled. */
  costs?: ProfileCosts;
}
