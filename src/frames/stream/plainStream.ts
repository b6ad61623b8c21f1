import { type GameMessage, protocolVersion, type Unit } from '../../../sdk/src/protocol/messages';
import { maxProbeFrames } from '../limits';
import type { Pair } from './pair';
import { PlainFilter } from './plainFilter';
import { PlainFrames } from './plainFrames';
import { type Reading, readUnits, type UnitOverrides } from './plainUnits';

/** How long a live stream is watched before its units are settled; longer if its clock has hardly moved. */
const probeMs = 300;
const maxProbeMs = 3000;

/** A reading from fewer is checked against the frames that follow: a game may draw once, and then load. */
const minFirmFrames = 12;

/** How long a line that stands out waits for the next. */
const maxHoldMs = 500;

const unitNames: Record<Unit, string> = {
  ns: 'nanoseconds',
  us: 'microseconds',
  ms: 'milliseconds',
  s: 'seconds',
};

export interface PlainListener {
  onMessage(message: GameMessage): void;
  onSkip(reason: string, line: string): void;
}

/** Turns bare `[when,duration]` pairs into a stream with a hello, once it has worked out their units. */
export class PlainStream {
  /** Absent once the reading is firm. */
  private probe?: Pair[] = [];
  private reading?: Reading;
  private filter?: PlainFilter;

  constructor(
    private readonly overrides: UnitOverrides,
    private readonly listener: PlainListener,
  ) {}

  add(pair: Pair): void {
    this.filter?.add(pair);
    if (this.probe && this.probe.push(pair) >= maxProbeFrames) this.read(this.probe, true);
  }

  /** Stops waiting for what a live stream has been slow to send. */
  tick(nowMs: number): void {
    const { probe, filter } = this;
    if (nowMs - (filter?.heldSinceMs ?? nowMs) >= maxHoldMs) filter?.release();
    const watchedMs = nowMs - (probe?.at(0)?.arrivalMs ?? nowMs);
    if (!probe || watchedMs < probeMs) return;
    const hasTicked = new Set(probe.map((pair) => pair.when)).size > 2;
    const isFirm = hasTicked && probe.length >= minFirmFrames;
    if (isFirm || (!filter && (hasTicked || watchedMs >= maxProbeMs))) this.read(probe, isFirm);
  }

  /** Passes on all that it holds. */
  settle(): void {
    if (!this.filter && this.probe?.length) this.read(this.probe, false);
    this.filter?.release();
  }

  private read(probe: Pair[], isFirm: boolean): void {
    const reading = readUnits(probe, this.overrides);
    const earlier = this.reading;
    this.probe = isFirm ? undefined : [];
    if (!earlier) {
      const filter = this.beginRun(reading);
      for (const pair of probe) filter.add(pair);
    } else if (reading.whenUnit !== earlier.whenUnit || reading.durationUnit !== earlier.durationUnit) {
      this.beginRun(reading);
    } else {
      Object.assign(earlier, reading);
    }
  }

  private beginRun(reading: Reading): PlainFilter {
    const { listener, overrides } = this;
    listener.onMessage({ type: 'hello', protocol: protocolVersion, name: 'plain stream', unit: 'ns' });
    if (!overrides.whenUnit || !overrides.durationUnit) {
      const [when, duration] = [unitNames[reading.whenUnit], unitNames[reading.durationUnit]];
      const message = `The stream states no units. Assumed: start times in ${when}, durations in ${duration}.`;
      listener.onMessage({ type: 'warning', message });
    }
    const frames = new PlainFrames(reading, (message) => listener.onMessage(message));
    this.reading = reading;
    return (this.filter = new PlainFilter(
      reading,
      (pair) => frames.add(pair),
      (reason, { when, duration }) => {
        frames.skip();
        listener.onSkip(reason, `[${when},${duration}]`);
      },
    ));
  }
}
