/** All that passes between the extension host and the panel. The host has the history; the panel draws. */
import type { Command, Control, Site } from '../../protocol/messages';
import type { Assessment } from '../frames/session/assess';
import type { CauseGroup } from '../frames/account/causeGroups';
import type { Cause } from '../frames/account/causes';
import type { FrameExplanation } from '../frames/account/frameDetail';
import type { SlowDown } from '../frames/account/slowDowns';
import type { Band } from '../frames/analysis/columns';
import type { Distribution } from '../frames/analysis/distribution';
import type { Effect } from '../frames/session/effects';
import type { RunRow } from '../frames/analysis/runs';
import type { ZoneRow } from '../frames/analysis/zones';
import type { Gap } from '../frames/history/axis';
import type { Range } from '../frames/range';
import type { Status } from '../liveGame/status';
import type { ComparisonMessage } from './comparisonMessage';
import type { ProfileRequest, ProfileView } from './profileMessages';
import type { TimelineRequest, TimelineView } from './timeline/messages';

export type { ProfileRequest, ProfileView, Status };

export type Tab =
  'findings' | 'hitches' | 'timeline' | 'profile' | 'distribution' | 'zones' | 'counters' | 'controls';

/** What the panel is looking at. It sends the whole of this whenever any of it changes. */
export interface ViewRequest {
  /** The session that the ranges and the frame below belong to. */
  sessionId?: string;
  columns: number;
  windowMs: number | 'run';
  /** The range that the chart shows in place of the window, once the chart is paused, zoomed or moved. */
  pinned?: Range;
  /** What the figures covered when the chart was paused, until it is zoomed or moved. */
  held?: Range;
  selection?: Range;
  frameIndex?: number;
  /** Where the pointer is, from 0 to 1 across the chart. */
  hoverAt?: number;
  tab: Tab;
  profile: ProfileRequest;
  timeline?: TimelineRequest;
  /** How many counters are plotted though the user has not switched them on. */
  spareLanes?: number;
  /** Counters that the user has switched on or off. */
  plotted: [id: string, on: boolean][];
  /** The chart's share of the room, when it is above the tabs and when it is beside them. */
  chartShare?: { above?: number; beside?: number };
  /** Set once the user has switched the chart from the account's parts to lines. */
  isUnstacked?: boolean;
  /** The order of each table, by its name. */
  sorts?: Record<string, Sort>;
}

export interface Sort {
  by: string;
  isReversed: boolean;
}

export type PanelAction =
  | 'choose'
  | 'connect'
  | 'reset'
  | 'record'
  | 'save'
  | 'export'
  | 'compare'
  | 'demo'
  | 'add'
  | 'showLog'
  | 'copyValues'
  | 'findGarbage'
  | 'toggleSampling'
  | 'toggleReapply';

/** One press of a key that moves the selection to the next or the previous frame. */
export interface KeyStep {
  by: 1 | -1;
  hitchesOnly: boolean;
}

export type FromPanel =
  /** The page has loaded, and shows nothing yet. */
  | { type: 'ready'; request: ViewRequest }
  /** The latest update is on screen, and the page can take another. */
  | { type: 'drawn' }
  | { type: 'view'; request: ViewRequest }
  /** Selects the longest frame in a range. */
  | { type: 'pick'; range: Range }
  | { type: 'step'; steps: KeyStep[] }
  | { type: 'open'; site: Site }
  /** Exchanges the Before and After of a comparison. */
  | { type: 'swap' }
  | { type: 'command'; command: Command }
  | { type: 'action'; action: PanelAction };

export type ToPanel =
  | { type: 'update'; chart: ChartView; summary?: Summary }
  | { type: 'profile'; profile: ProfileView }
  | { type: 'restore'; request: ViewRequest }
  /** Answers `pick` and `step`, also when there is no such frame. */
  | { type: 'select'; frame?: FrameBrief }
  | ComparisonMessage
  | { type: 'failure'; message: string };

export interface FrameBrief {
  index: number;
  startMs: number;
  durationMs: number;
  workMs?: number;
  gpuMs?: number;
  isHitch: boolean;
  cause?: Cause;
}

export interface ChartView {
  range: Range;
  /** The range of the whole history. */
  bounds: Range;
  /** The range that the figures cover. */
  scope: Range;
  /** Times are shown from here, the start of the first run in `scope`. */
  originMs: number;
  budgetMs: number;
  ceilingMs: number;
  frames: Band;
  work: Band;
  gpu: Band;
  hitches: Uint8Array;
  counters: (Band & { label: string })[];
  gaps: Gap[];
  marks: { atMs: number; label: string; isRestart?: boolean }[];
  selected?: FrameBrief;
  hovered?: FrameBrief;
}

export interface Summary extends Assessment {
  sessionId: string;
  status: Status;
  /** The name of the game whose frames are on screen. Absent while there are no frames. */
  runName?: string;
  /** How many games, or streams of a file, there are to choose from. */
  choices: number;
  originMs: number;
  scope: Range;
  /** The runs to choose from. Empty unless there are several. */
  runs: (RunRow & { range: Range; startedAt?: number; isInScope: boolean })[];
  /** Why the game gives no GPU time, if it has said. */
  whyNoGpu?: string;
  whyNoSamples?: string;
  hasSamples: boolean;
  hasAllocations: boolean;
  /** The worst hitches in view, for the chart to mark with their causes. */
  peaks: Peak[];
  slowDowns: SlowDownView[];
  /** Absent where the account is not known. */
  stack?: AccountStack;
  /** Absent for a file. */
  live?: LiveState;
  tab: TabView;
}

export interface Peak {
  startMs: number;
  durationMs: number;
  kind?: Cause['kind'];
  label?: string;
}

export interface SlowDownView extends SlowDown {
  /** A hitch that has the slow-down's commonest cause. */
  typical: FrameBrief;
  /** A frame longer than this stands out even from the slow-down, and is shown as a hitch of its own. */
  ownHitchMs: number;
}

/** The mean account of the frames in each step of time along the chart. */
export interface AccountStack {
  fromMs: number;
  stepMs: number;
  /** For each step, the time of each of `parts`. All are zero for a step that has no frames. */
  partsMs: Float32Array;
}

export interface LiveState {
  recording: boolean;
  sampling: boolean;
  canSample: boolean;
  /** Absent unless the game is running and can sample its allocations. */
  allocations?: 'available' | 'sampling';
  reapply: boolean;
  /** Files that have gained or lost lines since the game started, by their path from its root. */
  movedFiles: string[];
  controlErrors: [name: string, message: string][];
}

export const maxPlottedCounters = 6;

export interface CounterRow {
  id: string;
  label: string;
  plotted: boolean;
  latest?: number;
  min?: number;
  max?: number;
}

export interface CauseRow extends CauseGroup {
  worst?: FrameBrief;
}

export interface HitchesView {
  groups: CauseRow[];
  /** The hitches that are no part of a lasting slow-down. */
  hitches: FrameBrief[];
  slowDowns: SlowDownView[];
  /** The selected frame, or else the worst hitch. */
  frame?: FrameView;
}

export type TabView =
  /** The summary itself has all that this tab shows. */
  | { name: 'findings' }
  | ({ name: 'hitches' } & HitchesView)
  /** The profile takes longer than the rest, and comes in a message of its own. */
  | { name: 'profile' }
  | { name: 'timeline'; view?: TimelineView }
  | { name: 'distribution'; distribution: Distribution }
  | { name: 'zones'; rows: ZoneRow[] }
  | { name: 'counters'; rows: CounterRow[] }
  | { name: 'controls'; controls: Control[]; effects: Effect[] };

export interface FrameView extends FrameBrief {
  usualMs: number;
  /** Absent for a hitch that has outlived its frame. */
  explanation?: FrameExplanation;
  /** Whether the frame is too new for its samples to have come. */
  isAwaited: boolean;
}
