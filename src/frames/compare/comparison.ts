/** What `compare` gives: plain data, the same for the panel and for `--json`. */
import type { Site } from '../../../protocol/messages';
import type { Part } from '../account/parts';
import type { Figures } from '../analysis/figures';
import type { FinalFreeze } from '../analysis/freezes';
import type { Doubt } from '../history/axis';
import type { AssessedFigures } from '../session/assess';
import type { Sides } from './side';

/** `too few frames` stands for every case in which the runs cannot tell. The summary says why. */
export type ChangeVerdict = 'better' | 'worse' | 'within noise' | 'too few frames';

export interface Change {
  label: string;
  unit: 'FPS' | 'ms' | 'per minute' | 'bytes';
  /** Over the frames that were compared. With several runs, the mean of theirs. */
  before: number;
  after: number;
  /** Null where `before` is 0. */
  changePercent: number | null;
  /** For `after − before`, in `unit`. Null where the change is not judged. */
  interval: [low: number, high: number] | null;
  verdict: ChangeVerdict;
  /** Absent for the game's own thread. */
  thread?: string;
  /** The place in the last run that has it, as `file:line` and in full. */
  where?: string;
  site?: Site;
}

/** Runs differ in length, so hitches are compared by their rate. `workMs` is the mean work in a frame. */
export type FigureKey = Exclude<keyof Figures, 'frames'> | 'workMs';

export interface FigureChange extends Change {
  key: FigureKey;
}

export interface ComparedRun {
  name: string;
  /** Of the whole run, whatever part of it was paired. */
  figures: AssessedFigures;
  /** How many of its frames were compared. */
  comparedFrames: number;
  budgetMs: number;
  freeze?: FinalFreeze;
  doubt?: Doubt;
  warnings: string[];
}

export type PairedBy = 'marks' | 'frame' | 'time' | 'none';

/** A part of the first run of the later side, in ms from the start of that run. */
export interface ChangedPart {
  fromMs: number;
  toMs: number;
  /** The label of the mark that it follows. */
  mark?: string;
}

export interface Comparison {
  /** Worse if any figure is, or if only the later side ends frozen. The other changes do not decide it. */
  verdict: ChangeVerdict;
  /** What changed, what changed it and where in the run, as sentences. */
  summary: string;
  /** The function, cause, zone or part of the account that the summary names, with the words that name it there. */
  culprit?: Change & { mention: string };
  /** Where the change lies, if only in a part of the run. */
  changedParts: ChangedPart[];
  /** How the runs were lined up, and the sentences that say so. */
  pairing: { by: PairedBy; text: string };
  /** The first run of each side. */
  before: ComparedRun;
  after: ComparedRun;
  runs: Sides<ComparedRun[]>;
  /** The average first. A polled log has no other. */
  figures: FigureChange[];
  /** The median GPU time, where every run has one. */
  gpu?: Change;
  /** The parts of the account, in ms a frame. Empty unless most of the time of every run is accounted for. */
  account: (Change & { part: Part })[];
  /** Mean time in the frames in which the zone ran; 0 where it never did. The largest change first. */
  zones: Change[];
  /** Hitches with each cause, per minute. The largest change first. Empty if no cause is known. */
  causes: Change[];
  /** Those whose time in a frame has changed, in ms a frame. Empty unless every run has stack samples. */
  functions: Change[];
  /** In bytes a frame: all of them, and then the functions that have changed. Empty unless every run has them. */
  allocations: Change[];
  /** What could not be compared, and how to get it. */
  notes: string[];
  percentiles: { percents: number[]; beforeMs: number[]; afterMs: number[] };
  /** Frames in each bin. There is one more edge than there are bins. */
  distribution: { edgesMs: number[]; before: number[]; after: number[] };
  confidencePercent: number;
  tolerancePercent: number;
  /** What the comparison cannot show. */
  caveat: string;
}
