import { type Ring, signalSlot } from '../core/ring';
import { toNs } from '../core/trackTimer';
import * as link from '../node/link';
import type { Notice } from '../../../protocol/messages';
import { Intake } from '../sampling/intake';
import { LoaderMaps } from '../sampling/loaderMaps';
import { Probe } from '../sampling/probe';
import type { Hub } from './hub';
import { Pace } from './pace';
import { readClocks, Vitals } from './vitals';
import { Watchdog } from './watchdog';

/** A longer window costs the game more at once, and a shorter one more in all. */
const handOverEveryMs = 200;

/** Where sleep cannot be told from a stopped process, one that stood still this long was at least not playing. */
const gapAfterHeldMs = 60_000;

/** Stalls of our own making, whose frames have not ended. */
export const maxWaitingOverheads = 256;

/** All that the server's thread can tell of the game's, from outside: freezes, stops, stalls and samples. */
export class Monitor {
  private readonly pace: Pace;
  private readonly vitals: Vitals;
  private readonly maps: LoaderMaps;
  private readonly intake: Intake;
  private readonly probe?: Probe;
  private readonly watchdog: Watchdog;
  /** From this thread's clock to the game's. */
  private readonly originMs: number;
  /** On the stream's clock. */
  private overheads: { fromMs: number; toMs: number }[] = [];
  private afterFrames: Notice[] = [];
  private stoppedFrameMs?: number;
  private isSampling = false;
  private askedMs = -Infinity;
  /** When the vitals were last read. The process may have stood still since, so nothing later can be judged. */
  private readMs = -Infinity;

  constructor(
    private readonly setup: link.ServerSetup,
    private readonly ring: Ring,
    private readonly hub: Hub,
    options: { pollEveryMs: number; ask(request: link.GameRequest): void },
  ) {
    const send = (notice: Notice) => hub.send(notice);
    this.originMs = performance.timeOrigin - setup.timeOriginMs;
    this.pace = new Pace(setup.hub.hello.targetFps);
    this.vitals = new Vitals(options.pollEveryMs);
    this.maps = new LoaderMaps(setup.hasLoaderMaps ? (url) => options.ask({ type: 'map', url }) : undefined);
    this.intake = new Intake(this.maps, this.pace, this.vitals, send);
    this.probe = setup.whyNoSamples ? undefined : new Probe(this.maps);
    const host = {
      probe: this.probe,
      frameStartMs: () => ring.frameStartMs[0],
      // Looking would cost a game that measures its coverage the counts so far.
      mayLook: () => hub.wantsSamples && !setup.measuresCoverage,
      isDebuggable: () => !!Atomics.load(setup.status, link.debuggableSlot),
      send,
      onOverhead: (whenMs: number, durationMs: number) => this.overhead(whenMs, durationMs),
      onStop: (startMs: number) => {
        this.stoppedFrameMs = startMs;
        this.afterFrames.push({ type: 'pause', reason: 'debugger' });
      },
    };
    this.watchdog = new Watchdog(host, this.pace, this.vitals);
  }

  /** The viewers, or their wishes, have changed. */
  onAudience(): void {
    const wish = +this.hub.wantsSamples;
    if (Atomics.exchange(this.setup.status, link.wantsSamplesSlot, wish) !== wish) this.askForWindow();
    if (wish) this.isSampling = true;
    if (!this.hub.viewerCount) this.rest();
  }

  take(request: link.SamplingRequest): void {
    if (request.type === 'map') return this.maps.add(request.url, request.payload);
    this.intake.add(request.window, request.isLast);
  }

  beforeDrain(): void {
    if (this.hub.viewerCount) this.readVitals();
  }

  afterDrain(isEnd: boolean): void {
    for (const notice of this.afterFrames.splice(0)) this.hub.send(notice);
    this.intake.read(isEnd);
    this.isSampling = this.hub.wantsSamples;
    if (isEnd) return this.rest();
    if (this.isSampling && performance.now() - this.askedMs >= handOverEveryMs) this.askForWindow();
    if (this.hub.viewerCount) this.watchdog.look(this.readMs);
  }

  overhead(whenMs: number, durationMs: number): void {
    if (this.overheads.push({ fromMs: whenMs, toMs: whenMs + durationMs }) > maxWaitingOverheads)
      this.overheads.shift();
  }

  /** As `LineSink.review`. */
  review(whenMs: number, durationMs: number): number | Notice {
    if (whenMs === this.stoppedFrameMs) return -1;
    const overheadMs = this.overheads.length ? this.takeOverhead(whenMs, whenMs + durationMs) : 0;
    if (durationMs > this.pace.budgetMs && durationMs > this.pace.hitchMs) {
      const fromMs = whenMs - this.ring.skewMs[0];
      if (this.hub.viewerCount && fromMs + durationMs > this.readMs) this.readVitals();
      const { heldMs, slept } = this.vitals.during(fromMs, fromMs + durationMs);
      if (slept || heldMs > gapAfterHeldMs) return { type: 'pause', reason: slept ? 'sleep' : undefined };
      // Samples tell of it more exactly.
      if (heldMs && !this.isSampling) {
        const duration = toNs(Math.min(heldMs, durationMs));
        this.afterFrames.push({
          type: 'stall',
          when: toNs(whenMs + durationMs / 2),
          duration,
          kind: 'system',
        });
      }
    }
    if (this.isSampling) this.intake.explainer.addFrame(whenMs, durationMs, overheadMs);
    this.pace.add(durationMs);
    return overheadMs;
  }

  private takeOverhead(fromMs: number, toMs: number): number {
    const within = this.overheads.map((it) =>
      Math.max(Math.min(it.toMs, toMs) - Math.max(it.fromMs, fromMs), 0),
    );
    this.overheads = this.overheads.filter((it) => it.toMs > toMs);
    return within.reduce((sum, ms) => sum + ms, 0);
  }

  private askForWindow(): void {
    this.askedMs = performance.now();
    Atomics.or(this.ring.state, signalSlot, link.samplingSignal);
  }

  private rest(): void {
    this.probe?.disconnect();
    this.vitals.clear();
  }

  private readVitals(): void {
    this.readMs = performance.now() + this.originMs;
    this.vitals.add(readClocks(this.readMs));
  }
}
