import { type Frame, type GameMessage, protocolVersion, type Unit } from '../../sdk/src/protocol/messages';
import { maxFrameMs, maxProbeFrames } from './limits';
import {
  minFrameTimeShare,
  type Pair,
  type Reading,
  readUnits,
  tickNs,
  type UnitOverrides,
} from './plainUnits';
import { nsPer } from './units';

/** How long a live stream is watched before its units are settled; longer if its clock has hardly moved. */
const probeMs = 300;
const maxProbeMs = 3000;

/** A game that filled its frames while loading may idle later, so the question is put again this often. */
const reviewFrames = 120;

const unitNames: Record<Unit, string> = {
  ns: 'nanoseconds',
  us: 'microseconds',
  ms: 'milliseconds',
  s: 'seconds',
};
const workNote =
  'The durations fill only part of the time, so they are shown as work, and the frame time is the gap between starts.';

/** Turns bare `[when,duration]` pairs into a stream with a hello, in nanoseconds. */
export class PlainStream {
  private firstWhen?: bigint;
  private probe: Pair[] = [];
  private reading?: Reading;
  private previous?: Pair;
  /** Added to the sender's clock, in ns; it grows when that clock jumps back. */
  private shiftNs = 0;
  private endNs = 0;
  /** The work of the frames that began at the latest tick, and wait for the next one to end them. */
  private waitingNs: number[] = [];
  private review = { frames: 0, shortFrames: 0, durationNs: 0, spanNs: 0 };

  constructor(
    private readonly overrides: UnitOverrides,
    private readonly emit: (message: GameMessage) => void,
  ) {}

  add([when, duration]: Frame, line: string, arrivalMs?: number): void {
    const pair = { when: this.sinceFirst(when, line), duration, arrivalMs };
    if (this.reading) this.convert(pair, this.reading);
    else if (this.probe.push(pair) >= maxProbeFrames) this.settle();
  }

  /** Settles the units of a live stream once it has been watched for long enough. */
  tick(nowMs: number): void {
    const watchedMs = nowMs - (this.probe.at(0)?.arrivalMs ?? nowMs);
    if (watchedMs < probeMs) return;
    if (watchedMs >= maxProbeMs || new Set(this.probe.map((pair) => pair.when)).size > 2) this.settle();
  }

  settle(): void {
    if (this.probe.length === 0) return;
    const reading = (this.reading = readUnits(this.probe, this.overrides));
    this.emit({ type: 'hello', protocol: protocolVersion, name: 'plain stream', unit: 'ns' });
    if (!this.overrides.whenUnit || !this.overrides.durationUnit) {
      const [when, duration] = [unitNames[reading.whenUnit], unitNames[reading.durationUnit]];
      this.warn(`The stream states no units. Assumed: start times in ${when}, durations in ${duration}.`);
    }
    if (reading.durationIsWork) this.warn(workNote);
    for (const pair of this.probe.splice(0)) this.convert(pair, reading);
  }

  private sinceFirst(when: number, line: string): number {
    // Past 2^53 a double has lost the last digits, so they are read again from the text.
    const digits = when > Number.MAX_SAFE_INTEGER ? /^\[\s*(\d+)\s*,/.exec(line)?.[1] : undefined;
    this.firstWhen ??= BigInt(digits ?? Math.floor(when));
    return digits ? Number(BigInt(digits) - this.firstWhen) : when - Number(this.firstWhen);
  }

  private convert(pair: Pair, reading: Reading): void {
    const { previous } = this;
    const durationNs = Math.round(pair.duration * nsPer[reading.durationUnit]);
    const stepNs = previous ? (pair.when - previous.when) * nsPer[reading.whenUnit] : 0;
    this.previous = pair;
    if (stepNs < 0) {
      this.warn("The game's clock jumped back; the step is drawn as a gap.");
      this.emit({ type: 'pause' });
      this.shiftNs = this.endNs - pair.when * nsPer[reading.whenUnit];
      this.waitingNs = [];
    }
    const whenNs = Math.round(pair.when * nsPer[reading.whenUnit] + this.shiftNs);
    if (reading.durationIsWork) return this.addWork(whenNs, durationNs, stepNs);

    // Within a tick of the clock, the durations know better than the timestamps where a frame begins.
    const slackNs = tickNs(reading.whenUnit, pair.when);
    const startNs = whenNs > this.endNs + slackNs ? whenNs : this.endNs;
    this.emit([startNs, durationNs]);
    // A wild duration is refused later on, and must not move the frames that follow it.
    this.endNs = startNs + (durationNs > maxFrameMs * nsPer.ms ? 0 : durationNs);
    if (previous && stepNs > 0)
      this.reconsider(previous.duration * nsPer[reading.durationUnit], stepNs, slackNs, reading);
  }

  private addWork(whenNs: number, workNs: number, stepNs: number): void {
    if (stepNs > 0 || this.waitingNs.length >= maxProbeFrames) {
      // Frames that share one tick of a coarse clock share its time.
      const frameNs = Math.round(stepNs / this.waitingNs.length);
      this.waitingNs.splice(0).forEach((work, i) => {
        const startNs = Math.max(Math.round(whenNs - stepNs) + i * frameNs, this.endNs);
        this.emit([startNs, frameNs, { work }]);
        this.endNs = startNs;
      });
    }
    this.waitingNs.push(workNs);
  }

  private reconsider(durationNs: number, stepNs: number, slackNs: number, reading: Reading): void {
    const { review } = this;
    review.durationNs += durationNs;
    review.spanNs += stepNs;
    if (durationNs + slackNs < stepNs) review.shortFrames++;
    if (++review.frames < reviewFrames) return;
    // One pause makes the sum short as well, but only one frame.
    if (review.shortFrames > reviewFrames / 2 && review.durationNs < minFrameTimeShare * review.spanNs) {
      reading.durationIsWork = true;
      this.warn(workNote);
    }
    this.review = { frames: 0, shortFrames: 0, durationNs: 0, spanNs: 0 };
  }

  private warn(message: string): void {
    this.emit({ type: 'warning', message });
  }
}
