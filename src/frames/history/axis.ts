import type { Hello, PauseReason, Site, Timing } from '../../../protocol/messages';
import { maxGapMs, maxGaps, maxRuns } from '../limits';
import type { Range } from '../range';
import { Clock } from './clock';
import type { Timeline } from './timeline';

export interface Freeze {
  durationMs: number;
  calls: Site[];
}

/** Why the frames of a run cannot be taken as they are. */
export interface Doubt {
  timing: Timing;
  message: string;
}

/** What a stream says of a run as a whole, which it may do before the run's first frame. */
export interface RunNotes {
  doubt?: Doubt;
  /** The freeze that the run ends in, so far. */
  freeze?: Freeze;
  /** Set if the game's clocks cannot tell waiting for a core from being blocked, as on Windows and macOS. */
  lacksReadyTime?: boolean;
  /** Why the game gives no stack samples, or no GPU time. */
  unavailable: { samples?: string; gpu?: string };
}

/** The frames from one start of a game. */
export interface Run {
  hello: Hello;
  budgetMs: number;
  firstIndex: number;
  range: Range;
  notes: RunNotes;
  /** How many earlier runs it holds too, because there were more than `maxRuns`. */
  joinedRuns?: number;
}

/** The rows of a polled log are not frames, so none of them is a hitch. */
export function hitchBudgetMs(run: Run): number {
  return run.notes.doubt?.timing === 'sampled' ? Infinity : run.budgetMs;
}

export interface Gap extends Range {
  reason: 'pause' | 'dropped' | PauseReason;
  /** The index of the frame that follows the gap. */
  nextIndex: number;
}

export interface AxisListener {
  /** The clock has been set anew, so nothing that the old one placed belongs after `ms`. */
  onCut(ms: number): void;
  onJumpBack(): void;
  onForget(what: 'gap' | 'run'): void;
}

/** Runs are laid end to end, this far apart. */
const restartGapMs = 250;

/** Lays the frames of every run on one axis that never goes back, whatever the games' clocks do. */
export class Axis {
  readonly gaps: Gap[] = [];
  /** The runs that have at least one frame. */
  readonly runs: Run[] = [];
  /** Absent until the first frame of a run. */
  clock?: Clock;
  private comingGap?: Gap['reason'];

  constructor(
    private readonly timeline: Timeline,
    private readonly listener: AxisListener,
  ) {}

  get run(): Run {
    return this.runs[this.runs.length - 1];
  }

  endRun(): void {
    this.clock = undefined;
  }

  interrupt(reason: Gap['reason']): void {
    this.comingGap = reason;
  }

  /** `when` is the start of the run's first frame, on the game's clock. */
  beginRun(hello: Hello, budgetMs: number, notes: RunNotes, when: number): void {
    const { timeline, runs } = this;
    const fromMs = timeline.length ? timeline.endMs + restartGapMs : 0;
    this.listener.onCut(timeline.endMs);
    this.clock = new Clock(hello.unit, when, fromMs);
    this.comingGap = undefined;
    runs.push({ hello, budgetMs, notes, firstIndex: timeline.endIndex, range: { fromMs, toMs: fromMs } });
    if (runs.length <= maxRuns) return;
    // Every frame must stay in some run, or a file's figures would depend on how they are asked for.
    const [oldest] = runs.splice(0, 1);
    runs[0].firstIndex = oldest.firstIndex;
    runs[0].range.fromMs = oldest.range.fromMs;
    runs[0].joinedRuns = (oldest.joinedRuns ?? 0) + 1;
    this.listener.onForget('run');
  }

  /** Gives the start of the next frame, having recorded the gap before it if there is one. */
  place(when: number, durationMs: number): number {
    const { timeline, run } = this;
    const endMs = run.range.toMs;
    let startMs = this.clock?.place(when) ?? endMs;
    if (timeline.length && startMs < timeline.startAt(timeline.endIndex - 1)) {
      this.listener.onJumpBack();
      this.comingGap = 'clock';
      startMs = this.setClock(when, endMs + restartGapMs);
    } else if (startMs > endMs + maxGapMs) {
      this.comingGap ??= 'clock';
      startMs = this.setClock(when, endMs + maxGapMs);
    }
    if (this.comingGap) this.addGap(Math.min(endMs, startMs), startMs, this.comingGap);
    run.range.toMs = startMs + durationMs;
    return startMs;
  }

  private addGap(fromMs: number, toMs: number, reason: Gap['reason']): void {
    this.comingGap = undefined;
    if (this.gaps.push({ fromMs, toMs, reason, nextIndex: this.timeline.endIndex }) <= maxGaps) return;
    this.gaps.shift();
    this.listener.onForget('gap');
  }

  private setClock(when: number, atMs: number): number {
    this.listener.onCut(atMs);
    this.clock = new Clock(this.run.hello.unit, when, atMs);
    return atMs;
  }
}
