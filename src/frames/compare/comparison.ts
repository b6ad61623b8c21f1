import type { AssessedFigures } from '../session/assess';
import type { Figures } from '../analysis/figures';
import type { FinalFreeze } from '../analysis/freezes';
import type { Doubt } from '../history/axis';

/** What `compare` gives: plain data, the same for the panel and for `--json`. */

export type Verdict = 'better' | 'worse' | 'within noise' | 'too few frames';

export interface Change {
  label: string;
  unit: 'FPS' | 'ms' | 'per minute';
  before: number;
  after: number;
  /** Null where `before` is 0. */
  changePercent: number | null;
  /** For `after − before`, in `unit`. Null where there are too few frames. */
  interval: [low: number, high: number] | null;
  verdict: Verdict;
}

/** Runs differ in length, so hitches are compared by their rate. */
export type FigureKey = Exclude<keyof Figures, 'frames'>;

export interface FigureChange extends Change {
  key: FigureKey;
}

export interface ZoneChange extends Change {
  /** Absent for the game's own thread. */
  thread?: string;
}

export interface FunctionChange extends Change {
  where?: string;
}

export interface ComparedRun {
  name: string;
  figures: AssessedFigures;
  budgetMs: number;
  freeze?: FinalFreeze;
  doubt?: Doubt;
  warnings: string[];
}

export interface Comparison {
  /** Worse if any figure is, or if only the later run ends frozen. GPU time, zones and causes do not decide it. */
  verdict: Verdict;
  /** The verdict as a sentence that names the figures behind it. */
  summary: string;
  before: ComparedRun;
  after: ComparedRun;
  /** The average first. A sampled log has no other. */
  figures: FigureChange[];
  /** The median GPU time, where both runs have one. */
  gpu?: Change;
  /** Mean time in the frames in which the zone ran; 0 where it never did. The largest change first. */
  zones: ZoneChange[];
  /** Hitches with each cause, per minute. The largest change first. Empty if no cause is known. */
  causes: Change[];
  /** Those whose time in a frame has changed, in ms a frame. Empty unless both runs have stack samples. */
  functions: FunctionChange[];
  percentiles: { percents: number[]; beforeMs: number[]; afterMs: number[] };
  /** Frames in each bin. There is one more edge than there are bins. */
  distribution: { edgesMs: number[]; before: number[]; after: number[] };
  confidencePercent: number;
  tolerancePercent: number;
  /** What the comparison cannot show. */
  caveat: string;
}
