import type { GameMessage } from '../../../sdk/src/protocol/messages';
import { maxFrameMs, maxGapMs, maxIdleMs, maxProbeFrames } from '../limits';
import { elapsed, type Pair } from './pair';
import { minFrameTimeShare, type Reading } from './plainUnits';
import { msToNs, nsPer } from '../units';

/** A game that filled its frames while loading may idle later, so the question is put again this often. */
const reviewTicks = 120;

const workNote =
  'The durations fill only part of the time, so they are shown as work, and the frame time is the gap between starts.';

/** Makes frames, in nanoseconds from the first, out of pairs whose units are known. */
export class PlainFrames {
  private durationIsWork = false;
  private previous?: Pair;
  /** The latest timestamp, and the end of the latest frame. */
  private clockNs = 0;
  private endNs = 0;
  /** The durations of the frames that share the latest timestamp. */
  private inTickNs: number[] = [];
  private sawTickBegin = false;
  private followsSkip = false;
  /** Grows while the frames would be more even if each timestamp were taken when its work ended. */
  private endStampEvidenceNs = 0;
  private review = { ticks: 0, shortTicks: 0, durationNs: 0, spanNs: 0 };

  constructor(
    private readonly reading: Reading,
    private readonly emit: (message: GameMessage) => void,
  ) {
    if (reading.durationIsWork) this.takeDurationsAsWork();
  }

  add(pair: Pair): void {
    const { whenUnit, durationUnit } = this.reading;
    const durationNs = Math.round(pair.duration * nsPer[durationUnit]);
    const stepNs = this.previous ? elapsed(this.previous, pair) * nsPer[whenUnit] : 0;
    this.previous = pair;
    if (stepNs < 0) {
      this.emit({ type: 'warning', message: "The game's clock jumped back; the step is drawn as a gap." });
      this.breakOff('clock', 0);
    } else if (stepNs > 0) {
      this.endTick(stepNs, durationNs);
    }
    this.followsSkip = false;
    if (this.inTickNs.length < maxProbeFrames) this.inTickNs.push(durationNs);
    if (!this.durationIsWork) this.addWholeFrame(durationNs);
  }

  /** A line has been left out, so the next step may span two frames. */
  skip(): void {
    this.followsSkip = true;
  }

  private endTick(stepNs: number, nextNs: number): void {
    const busyNs = this.inTickNs.reduce((sum, ns) => sum + ns, 0);
    const { usualStepNs, tickNs } = this.reading;
    const idleNs = stepNs - Math.max(busyNs, nextNs) - tickNs;
    if (idleNs > Math.max(msToNs(maxIdleMs), 4 * usualStepNs)) return this.breakOff(undefined, stepNs);
    if (!this.durationIsWork) this.reconsider(busyNs, stepNs);
    else if (this.followsSkip && stepNs > 1.5 * usualStepNs + tickNs) return this.breakOff(undefined, stepNs);
    else this.addWorkFrames(stepNs, nextNs);
    this.clockNs += stepNs;
    this.inTickNs = [];
    this.sawTickBegin = true;
  }

  private breakOff(reason: 'clock' | undefined, stepNs: number): void {
    this.emit({ type: 'pause', ...(reason && { reason }) });
    // Only so much of a gap is drawn, and a wild step would cost the later times their precision.
    this.clockNs = Math.max(this.clockNs + Math.min(stepNs, msToNs(maxGapMs)), this.endNs);
    this.endNs = Math.round(this.clockNs);
    this.inTickNs = [];
    this.sawTickBegin = false;
  }

  private addWholeFrame(durationNs: number): void {
    // Within a tick of the clock, or for a timestamp taken at the frame's end, the durations know better.
    const joinsOn = this.clockNs <= this.endNs + this.reading.tickNs + durationNs;
    const startNs = joinsOn ? this.endNs : Math.round(this.clockNs);
    this.emit([startNs, durationNs]);
    // A frame this long is refused later on, and must not move those that follow it.
    this.endNs = startNs + (durationNs > msToNs(maxFrameMs) ? 0 : durationNs);
  }

  /** Frames that share one tick of a coarse clock share its time. */
  private addWorkFrames(stepNs: number, nextWorkNs: number): void {
    const { inTickNs, reading } = this;
    const isCoarse = reading.tickNs > 1.5 * reading.usualStepNs;
    // The stream may have joined late in its first tick.
    const spanNs =
      isCoarse && !this.sawTickBegin ? Math.min(stepNs, inTickNs.length * reading.usualStepNs) : stepNs;
    const frameNs = Math.round(
      isCoarse || inTickNs.length > 1
        ? spanNs / inTickNs.length
        : this.betweenStarts(stepNs, inTickNs[0], nextWorkNs),
    );
    for (const work of inTickNs) {
      this.emit([this.endNs, frameNs, { work }]);
      this.endNs += frameNs;
    }
  }

  private betweenStarts(stepNs: number, workNs: number, nextWorkNs: number): number {
    const { usualStepNs } = this.reading;
    const ifEndStampedNs = stepNs + workNs - nextWorkNs;
    this.endStampEvidenceNs += Math.abs(stepNs - usualStepNs) - Math.abs(ifEndStampedNs - usualStepNs);
    return this.endStampEvidenceNs > usualStepNs && ifEndStampedNs > 0 ? ifEndStampedNs : stepNs;
  }

  private reconsider(durationNs: number, stepNs: number): void {
    const { review } = this;
    review.durationNs += durationNs;
    review.spanNs += stepNs;
    if (durationNs < minFrameTimeShare * stepNs) review.shortTicks++;
    if (++review.ticks < reviewTicks) return;
    // One stall makes the sum short as well, but only one tick.
    if (review.shortTicks > reviewTicks / 2 && review.durationNs < minFrameTimeShare * review.spanNs) {
      this.takeDurationsAsWork();
      this.endNs = Math.max(this.endNs, Math.round(this.clockNs + stepNs));
    }
    this.review = { ticks: 0, shortTicks: 0, durationNs: 0, spanNs: 0 };
  }

  private takeDurationsAsWork(): void {
    this.durationIsWork = true;
    this.emit({ type: 'warning', message: workNote });
  }
}
