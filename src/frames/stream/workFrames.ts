import type { FrameDetail } from '../../../protocol/messages';
import { maxProbeFrames } from '../limits';
import type { ClockPace, StatedFrame } from './sources';

/** Makes frames of rows whose durations are only work. Each waits for the next timestamp, which ends it. */
export class WorkFrames {
  /** The rows that share the latest timestamp. */
  private inTick: StatedFrame[] = [];
  private sawTickBegin = false;
  /** Grows while the frames would be more even if each timestamp were taken when its work ended. */
  private endStampEvidence = 0;

  constructor(
    private readonly pace: ClockPace,
    private readonly emit: (duration: number, detail: FrameDetail) => void,
  ) {}

  get isWaiting(): boolean {
    return this.inTick.length > 0;
  }

  add(row: StatedFrame): void {
    if (row.step > 0 && this.isWaiting) this.endTick(row);
    if (this.inTick.length < maxProbeFrames) this.inTick.push(row);
  }

  /** No timestamp ends the frames that wait. Only work that outlasts a usual frame tells how long one took. */
  breakOff(): void {
    for (const row of this.inTick) if (row.duration > this.pace.usualStep) this.emitRow(row, row.duration);
    this.inTick = [];
    this.sawTickBegin = false;
  }

  /** Frames that share one tick of a coarse clock share its time. */
  private endTick(next: StatedFrame): void {
    const { inTick, pace } = this;
    const isCoarse = pace.tick > 1.5 * pace.usualStep;
    // The stream may have joined late in its first tick.
    const span =
      isCoarse && !this.sawTickBegin ? Math.min(next.step, inTick.length * pace.usualStep) : next.step;
    const duration = isCoarse || inTick.length > 1 ? span / inTick.length : this.betweenStarts(next);
    for (const row of inTick) this.emitRow(row, duration);
    this.inTick = [];
    this.sawTickBegin = true;
  }

  private betweenStarts({ step, previousDuration, duration }: StatedFrame): number {
    const { usualStep } = this.pace;
    const ifEndStamped = step + previousDuration - duration;
    this.endStampEvidence += Math.abs(step - usualStep) - Math.abs(ifEndStamped - usualStep);
    return this.endStampEvidence > usualStep && ifEndStamped > 0 ? ifEndStamped : step;
  }

  private emitRow({ frame, duration: work }: StatedFrame, duration: number): void {
    this.emit(duration, { work, ...frame[2] });
  }
}
