import type { Frame, Notice } from '../../../protocol/messages';
import { maxProbeFrames } from '../limits';
import { clockWarnings } from './clockWarnings';
import { diagnose } from './diagnosis';
import { Drift } from './drift';
import { type Emit, Retimer } from './retimer';
import type { ClockPace, StatedFrame, Source } from './sources';

/** Rows are judged once this many are held, or fewer if they are far apart. As many before them are kept. */
const judgedRows = 32;
const slowRows = { count: 8, spanMs: 3000 };
const minTicks = 3;

/** How long a live stream's rows wait for others to be judged with. */
const maxHoldMs = 300;

/** The longest hold at the start of a run, where one long step may be a stall or the first of many. */
const maxFirstHoldMs = 4000;

/** Longer than the tick of any clock that is still of use. */
const minStillMs = 2500;

/** A timestamp that is further back than this is no jitter. */
const minJumpBackMs = 100;

/** The warnings that a run is given only once. Gaps and jumps are left out, since their warnings count them. */
const saidOnce = new Set(Object.values(clockWarnings).map(({ message }) => message));
saidOnce.delete(clockWarnings.gap.message);
saidOnce.delete(clockWarnings.jumpBack.message);

type HeldNotice = [notice: Notice, line?: string];

/** The clock check of one run: what waits, and when it is judged. */
export class RunCheck {
  private readonly retimer: Retimer;
  private readonly drift: Drift;
  private held: (StatedFrame | HeldNotice)[] = [];
  private heldRows = { count: 0, ticks: 0, span: 0 };
  private heldSinceMs?: number;
  /** The rows that were passed on last, in a ring. */
  private readonly recent: StatedFrame[] = [];
  private passed = 0;
  /** Notices that follow a frame whose end is not yet known. */
  private afterWork: HeldNotice[] = [];
  private previous?: Frame;
  private joins = false;
  private isProbing: boolean;
  private outruns = false;
  /** The durations since the clock last moved. */
  private still = { time: 0, varies: false, isFromStart: true };

  constructor(
    private readonly source: Source,
    private readonly perMs: number,
    private readonly emit: Emit,
  ) {
    this.retimer = new Retimer(source, perMs, emit);
    this.drift = new Drift(perMs);
    this.isProbing = !!source.canWait;
  }

  get isWaiting(): boolean {
    return this.held.length > 0 || this.afterWork.length > 0;
  }

  addFrame(frame: Frame, line?: string): void {
    const row = this.rowOf(frame, line);
    const isOpen = this.retimer.meaning === 'frames';
    if (isOpen && (this.held.length > 0 || this.isProbing || this.disagrees(row))) this.hold(row);
    else this.pass(row);
  }

  addNotice(notice: Notice, line?: string): void {
    if (notice.type === 'pause' || (notice.type === 'dropped' && notice.thread === undefined)) {
      this.settle();
      this.retimer.breakOff();
      this.joins = false;
    } else if (notice.type === 'warning' && notice.timing === 'sampled') {
      this.retimer.meaning = 'polled';
      this.settle();
    }
    if (this.held.length === 0) this.passNotice([notice, line]);
    else if (this.held.push([notice, line]) >= maxProbeFrames) this.settle();
  }

  skip(): void {
    this.joins = false;
  }

  expect(pace: ClockPace, isWork: boolean): void {
    this.drift.tick = Object.assign(this.retimer.pace, pace).tick;
    if (isWork) this.retimer.takeAs('work');
  }

  tick(nowMs: number): void {
    if (!this.isWaiting) return;
    const isStart = this.passed + this.heldRows.count <= minTicks && this.held.length === this.heldRows.count;
    if (nowMs - (this.heldSinceMs ??= nowMs) >= (isStart ? maxFirstHoldMs : maxHoldMs)) this.settle();
  }

  settle(): void {
    if (this.held.length > 0 && this.retimer.meaning === 'frames') this.judge();
    this.release();
    this.releaseAfterWork();
  }

  /** Lets go of what is held as it is. */
  abandon(): undefined {
    this.release();
  }

  end(): void {
    this.settle();
    if (this.still.isFromStart && this.still.time > 0 && this.passed >= slowRows.count) this.onStill();
    this.retimer.endRun();
  }

  private rowOf(frame: Frame, line?: string): StatedFrame {
    const { previous } = this;
    const step = previous ? frame[0] - previous[0] : NaN;
    const joins = this.joins && step >= -minJumpBackMs * this.perMs;
    this.previous = frame;
    this.joins = true;
    const previousDuration = previous ? previous[1] : 0;
    return { frame, line, duration: frame[1], previousDuration, step, joins, followsGap: false };
  }

  private disagrees(row: StatedFrame): boolean {
    // Only the next timestamp shows whether a long duration was clamped, and a file can wait for that.
    const { canWait, isMeasured } = this.source;
    if (canWait && !isMeasured && row.duration > 1.1 * row.previousDuration + this.perMs) return true;
    const mismatch = this.drift.add(row);
    if (mismatch !== 'early' || !this.outruns) return mismatch !== undefined;
    this.drift.restart(row.duration);
    return false;
  }

  private hold(row: StatedFrame): void {
    const rows = this.heldRows;
    rows.count++;
    if (row.step !== 0) rows.ticks++;
    if (row.joins) rows.span += row.step;
    const isSlow = rows.count >= slowRows.count && rows.span >= slowRows.spanMs * this.perMs;
    const isEnough = (rows.count >= judgedRows || isSlow) && rows.ticks > minTicks;
    if (this.held.push(row) >= maxProbeFrames || isEnough) this.settle();
  }

  private judge(): void {
    const { source, perMs, recent, retimer } = this;
    const oldest = this.passed % judgedRows;
    const before = [...recent.slice(oldest), ...recent.slice(0, oldest)];
    const held = this.held.filter((item): item is StatedFrame => !Array.isArray(item));
    const { meaning, outruns, ...pace } = diagnose({ before, held, source, perMs }, this.drift);
    Object.assign(retimer.pace, pace);
    retimer.takeAs(meaning);
    if (!outruns || meaning !== 'frames') return;
    this.outruns = true;
    retimer.distrustClock(clockWarnings.outrun);
  }

  private release(): void {
    const { held } = this;
    this.isProbing &&= held.length === 0;
    this.held = [];
    this.heldRows = { count: 0, ticks: 0, span: 0 };
    this.heldSinceMs = undefined;
    for (const item of held) {
      if (Array.isArray(item)) this.passNotice(item);
      else this.pass(item);
    }
  }

  private pass(row: StatedFrame): void {
    this.recent[this.passed++ % judgedRows] = row;
    this.watchForStandstill(row);
    this.retimer.add(row);
    if (this.afterWork.length > 0) this.releaseAfterWork();
  }

  private watchForStandstill({ step, duration, previousDuration }: StatedFrame): void {
    const { still } = this;
    if (step === 0) {
      still.time += previousDuration;
      still.varies ||= duration !== previousDuration;
      if (still.time > minStillMs * this.perMs) this.onStill();
    } else if (this.passed > 1) {
      still.time = 0;
      still.varies = still.isFromStart = false;
    }
  }

  private onStill(): void {
    if (this.retimer.meaning === 'polled') return;
    this.retimer.distrustClock(this.still.varies ? clockWarnings.stillStamps : clockWarnings.stillAndFixed);
  }

  private passNotice(item: HeldNotice): void {
    if (!this.retimer.isWaiting) this.say(item);
    else if (this.afterWork.push(item) >= maxProbeFrames) this.releaseAfterWork();
  }

  private releaseAfterWork(): void {
    this.heldSinceMs = undefined;
    for (const item of this.afterWork.splice(0)) this.say(item);
  }

  private say([notice, line]: HeldNotice): void {
    if (notice.type === 'warning' && saidOnce.has(notice.message)) this.retimer.warn(notice, line);
    else this.emit(notice, line);
  }
}
