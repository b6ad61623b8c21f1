import { type GameMessage, protocolVersion, type Unit } from '../../../protocol/messages';
import { maxFrameMs, maxProbeFrames } from '../limits';
import { nsPer } from '../units';
import { ClockCheck } from './clockCheck';
import { elapsed, type Pair } from './pair';
import { PlainFilter } from './plainFilter';
import { type UnitReading, readUnits, type UnitOverrides } from './plainUnits';
import { sources } from './sources';

/** How long a live stream is watched before its units are settled; longer if its clock has hardly moved. */
const probeMs = 300;
const maxProbeMs = 3000;

/** A reading from fewer is checked against the frames that follow: a game may draw once, and then load. */
const minFirmFrames = 12;

/** How long a line that stands out waits for the next. */
const maxHoldMs = 500;

const maxStepNs = maxFrameMs * nsPer.ms;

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
  private reading?: UnitReading;
  private filter?: PlainFilter;
  private readonly check = new ClockCheck(sources.plainStream, (message) => this.listener.onMessage(message));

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
    this.check.tick(nowMs);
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
    this.check.settle();
  }

  end(): void {
    this.settle();
    this.check.end();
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
      this.expect(Object.assign(earlier, reading));
    }
  }

  private beginRun(reading: UnitReading): PlainFilter {
    const { listener, overrides, check } = this;
    check.add({ type: 'hello', protocol: protocolVersion, name: 'plain stream', unit: 'ns' });
    if (!overrides.whenUnit || !overrides.durationUnit) {
      const [when, duration] = [unitNames[reading.whenUnit], unitNames[reading.durationUnit]];
      const message = `The stream states no units. Assumed: start times in ${when}, durations in ${duration}.`;
      listener.onMessage({ type: 'warning', message });
    }
    this.expect((this.reading = reading));
    let previous: Pair | undefined;
    let clockNs = 0;
    const accept = (pair: Pair) => {
      const stepNs = previous ? elapsed(previous, pair) * nsPer[reading.whenUnit] : 0;
      previous = pair;
      // A wild step would cost the later times their precision.
      clockNs += Math.min(Math.max(stepNs, -maxStepNs), maxStepNs);
      check.add([clockNs, Math.round(pair.duration * nsPer[reading.durationUnit])]);
    };
    return (this.filter = new PlainFilter(reading, accept, (reason, { when, duration }) => {
      check.skip();
      listener.onSkip(reason, `[${when},${duration}]`);
    }));
  }

  private expect({ tickNs, usualStepNs, durationIsWork }: UnitReading): void {
    this.check.expect({ tick: tickNs, usualStep: usualStepNs }, durationIsWork);
  }
}
