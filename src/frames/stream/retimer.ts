import type { Frame, FrameDetail, GameMessage } from '../../../protocol/messages';
import { maxFrameMs, maxGapMs } from '../limits';
import { nsPer } from '../units';
import { clockWarnings, harmfulTickMs, type Warning } from './clockWarnings';
import { isFixedStep, isSilence } from './diagnosis';
import { FrameRhythm } from './rhythm';
import { type Meaning, minFrameTimeShare, type ClockPace, type StatedFrame, type Source } from './sources';
import { WorkFrames } from './workFrames';

export type Emit = (message: GameMessage, line?: string) => void;

/** A game that filled its frames while loading may idle later. This many more short rows than full ones show it. */
const minLeadOfShortRows = 60;

/** Turns the rows of one run into frames, by what they have been found to mean, and says what it did. */
export class Retimer {
  meaning: Meaning = 'frames';
  readonly pace: ClockPace = { tick: 0, usualStep: 0 };
  private keepsPlaces: boolean;
  private readonly work = new WorkFrames(this.pace, (duration, detail) => this.append(duration, detail));
  private rhythm?: FrameRhythm;
  private readonly said = new Set<string>();
  /** The start of the latest frame. */
  private start = NaN;
  private end = NaN;
  private leadOfShortRows = 0;

  constructor(
    private readonly source: Source,
    private readonly perMs: number,
    private readonly emit: Emit,
  ) {
    this.keepsPlaces = !!source.keepsPlaces;
    this.rhythm = new FrameRhythm(source.isMeasured ? clockWarnings.bursts : clockWarnings.calledTwice);
  }

  get isWaiting(): boolean {
    return this.work.isWaiting;
  }

  takeAs(meaning: Meaning): void {
    this.meaning = meaning;
    if (meaning === 'frames') return;
    this.warn(
      meaning === 'polled' && this.source.mayPoll ? clockWarnings.polledByTimer : clockWarnings[meaning],
    );
    const { tick, usualStep } = this.pace;
    if (meaning === 'work' && tick > usualStep && tick >= harmfulTickMs * this.perMs) {
      this.warn(clockWarnings.coarse);
    }
  }

  /** The timestamps are of no use, so each frame starts where the one before it ended. */
  distrustClock(why: Warning): void {
    this.keepsPlaces = false;
    this.warn(why);
  }

  /** Once in a run, whether it was found here or the source already has it. */
  warn(warning: Warning, line?: string): void {
    if (warning.timing) this.rhythm = undefined;
    if (this.said.has(warning.message)) return;
    this.said.add(warning.message);
    this.emit(warning, line);
  }

  add(row: StatedFrame): void {
    const { meaning } = this;
    const isByClock = meaning === 'work' || meaning === 'smoothed';
    if (isByClock && row.joins)
      row.followsGap = isSilence(row, this.pace, this.source.longestStallMs * this.perMs);
    const joins = row.joins && !row.followsGap;
    if (!joins || meaning === 'polled') this.moveOn(row);
    if (meaning === 'work') this.work.add(row);
    else if (meaning === 'smoothed' && joins) this.addSmoothed(row);
    else if (this.keepsPlaces) this.put(row.frame, row.line);
    else this.append(row.duration, row.frame[2]);
  }

  /** What follows does not join on. */
  breakOff(): void {
    this.work.breakOff();
  }

  endRun(): void {
    this.breakOff();
    const fault = this.rhythm?.end();
    if (fault) this.warn(fault);
  }

  /** Finds the place of a row that does not begin where the latest frame ended. */
  private moveOn({ frame, step, followsGap }: StatedFrame): void {
    const { isWaiting } = this.work;
    const from = isWaiting ? this.end : this.start;
    this.breakOff();
    if (followsGap) this.emit(clockWarnings.gap);
    if (step < 0 && !this.keepsPlaces) {
      this.emit(clockWarnings.jumpBack);
      this.emit({ type: 'pause', reason: 'clock' });
    } else if (followsGap || isWaiting) this.emit({ type: 'pause' });

    // Only so much of a gap is drawn, and a wild step would cost the later times their precision.
    const byClock = from + Math.min(step, maxGapMs * this.perMs);
    if (this.keepsPlaces) this.end = frame[0];
    else if (Number.isNaN(this.end)) this.end = 0;
    else if (this.meaning === 'polled' ? step >= 0 : byClock > this.end) this.end = byClock;
  }

  /** A delta is stated when its time has passed, so the step before a row stands in for it. */
  private addSmoothed(row: StatedFrame): void {
    const { frame, step, duration } = row;
    this.append(Math.max(step, 0), frame[2]);
    const isShort = duration < minFrameTimeShare * step - this.pace.tick;
    this.leadOfShortRows = Math.max(
      this.leadOfShortRows + (isShort && !isFixedStep(row, this.perMs) ? 1 : -1),
      0,
    );
    if (this.leadOfShortRows > minLeadOfShortRows) this.takeAs('work');
  }

  private append(exact: number, detail?: FrameDetail): void {
    const duration = this.meaning === 'frames' || this.meaning === 'polled' ? exact : this.toWholeNs(exact);
    this.put(detail ? [this.end, duration, detail] : [this.end, duration]);
  }

  private put(frame: Frame, line?: string): void {
    const frameMs = frame[1] / this.perMs;
    this.start = frame[0];
    // A longer frame is refused later on, and must not move those that follow it.
    this.end = frameMs > maxFrameMs ? frame[0] : frame[0] + frame[1];
    this.emit(frame, line);
    const fault = this.rhythm?.add(frameMs);
    if (!fault) return;
    this.rhythm = undefined;
    this.warn(fault);
  }

  /** Takes the rounding error out of a difference, so that 50.1 − 33.4 is 16.7. */
  private toWholeNs(time: number): number {
    const nsPerUnit = nsPer.ms / this.perMs;
    return Math.round(time * nsPerUnit) / nsPerUnit;
  }
}
