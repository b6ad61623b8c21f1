import { defaultTargetFps, type Notice } from '../../../protocol/messages';
import { GameClocks } from '../clocks/gameClocks';
import { briefestStopMs } from '../clocks/vitals';
import { type Ring, signalSlot } from '../core/ring';
import { toNs } from '../core/trackTimer';
import * as link from '../node/link';
import { GameProfiles } from '../profiles/gameProfiles';
import { LoaderMaps } from '../profiles/loaderMaps';
import { OwnWork } from '../profiles/ownWork';
import { Probe } from '../profiles/probe';
import { Workers } from '../workers/workers';
import type { Hub } from './hub';
import { Watchdog } from './watchdog';

/** A longer window costs the game more at once, and a shorter one more in all. */
const handOverEveryMs = 200;

const usageEveryMs = 400;

/** A process that stood still for longer was stopped on purpose, or its machine slept. It was not playing. */
const gapAfterHeldMs = 10_000;

/** All that the server's thread can tell of the game's, from outside: its clocks, freezes, stops and samples. */
export class Monitor {
  private readonly clocks: GameClocks;
  private readonly ownWork = new OwnWork();
  private readonly profiles: GameProfiles;
  private readonly probe?: Probe;
  private readonly workers: Workers;
  private readonly watchdog: Watchdog;
  private afterFrames: Notice[] = [];
  private stoppedFrameMs?: number;
  private windowAskedMs = -Infinity;
  private usageSentMs = -Infinity;
  /** When the game began to shut down. What it does afterwards, such as handing over samples, is no freeze. */
  private endedMs = Infinity;

  constructor(
    private readonly setup: link.ServerSetup,
    private readonly ring: Ring,
    private readonly hub: Hub,
    options: { pollEveryMs: number; ask(request: link.GameRequest): void },
  ) {
    const send = (notice: Notice) => hub.send(notice);
    const maps = new LoaderMaps(setup.hasLoaderMaps ? (url) => options.ask({ type: 'map', url }) : undefined);
    this.clocks = new GameClocks(setup, options.pollEveryMs);
    this.profiles = new GameProfiles(maps, this.clocks, this.ownWork, send);
    this.workers = new Workers(setup, this.clocks, this.profiles, this.ownWork, send);
    this.probe = setup.hasInspector ? new Probe(this.profiles.review, () => this.clocks.now()) : undefined;
    this.watchdog = new Watchdog({
      probe: this.probe,
      budgetMs: 1000 / (setup.hub.hello.targetFps ?? defaultTargetFps),
      frameStartMs: () => ring.frameStartMs[0],
      heldMs: this.profiles.heldMs,
      // The probe needs V8's allocation sampler for itself. A game whose event loop turns is stuck nowhere.
      mayLook: () =>
        hub.wantsSamples && !hub.wantsAllocations && !link.isLoopTurning(setup.status, this.clocks.readMs),
      isDebuggable: () => !!Atomics.load(setup.status, link.debuggableSlot),
      send,
      onOverhead: (whenMs, durationMs) => this.overhead(whenMs, durationMs),
      onStop: (startMs) => {
        this.stoppedFrameMs = startMs;
        this.afterFrames.push({ type: 'pause', reason: 'debugger' });
      },
    });
  }

  /** The viewers, or their wishes, have changed. */
  onAudience(): void {
    const { wantsSamples, wantsAllocations, viewerCount } = this.hub;
    const wish = (wantsSamples ? link.samplesWish : 0) | (wantsAllocations ? link.allocationsWish : 0);
    if (Atomics.exchange(this.setup.status, link.wishSlot, wish) !== wish) this.askForWindow();
    this.clocks.setFine(wantsSamples);
    if (!wantsSamples) void this.workers.finish();
    if (viewerCount) this.clocks.read();
    else this.rest();
  }

  take(request: link.MonitorRequest): void {
    if (request.type === 'ending') this.endedMs = request.atMs;
    else if (request.type === 'detach') this.workers.disconnect();
    else this.profiles.add(request);
  }

  /** Call it after the last drain. It sends what the workers have yet to hand over. */
  finish(): Promise<void> {
    return this.workers.finish();
  }

  beforeDrain(): void {
    if (this.hub.viewerCount) this.clocks.read();
  }

  afterDrain(isEnd: boolean): void {
    const { hub, clocks } = this;
    for (const notice of this.afterFrames.splice(0)) hub.send(notice);
    if (isEnd || clocks.readMs - this.usageSentMs >= usageEveryMs) this.sendUsage();
    this.profiles.read(isEnd);
    if (isEnd) {
      this.watchdog.end(Math.min(clocks.readMs, this.endedMs), (startMs) =>
        this.profiles.placeOfFrame(startMs),
      );
      return this.rest();
    }
    if (!hub.viewerCount || this.endedMs < Infinity) return;
    if (hub.wantsSamples && performance.now() - this.windowAskedMs >= handOverEveryMs) this.askForWindow();
    if (hub.wantsSamples) this.workers.attend();
    if (!this.setup.taskId) Atomics.or(this.ring.state, signalSlot, link.clockSignal);
    this.watchdog.look(clocks.readMs);
  }

  /** As `LineSink.overhead`. */
  overhead(whenMs: number, durationMs: number): void {
    this.ownWork.add(whenMs, durationMs);
  }

  /** As `LineSink.cpuTime`. */
  cpuTime(atMs: number, ranMs: number): void {
    if (this.hub.viewerCount) this.clocks.thread.add(atMs, { ranMs });
  }

  /** Whether a garbage collection was of our making. */
  caused(whenMs: number, durationMs: number): boolean {
    return this.ownWork.fills(whenMs, durationMs);
  }

  /** As `LineSink.review`. */
  review(whenMs: number, durationMs: number): number | Notice {
    if (whenMs === this.stoppedFrameMs || !this.hub.viewerCount) return -1;
    if (durationMs > briefestStopMs) {
      const skewMs = this.ring.skewMs[0];
      const [fromMs, toMs] = [whenMs - skewMs, whenMs - skewMs + durationMs];
      if (toMs > this.clocks.readMs) this.clocks.read();
      const still = this.clocks.vitals.during(fromMs, toMs);
      if (still.slept) return { type: 'pause', reason: 'sleep' };
      if (still.heldMs > gapAfterHeldMs) return { type: 'pause' };
      const [when, duration] = [toNs(still.fromMs + skewMs), toNs(still.heldMs)];
      if (duration) this.afterFrames.push({ type: 'stall', when, duration, kind: 'system' });
    }
    this.profiles.frames.add(whenMs, durationMs);
    return this.ownWork.within(whenMs, whenMs + durationMs);
  }

  /** A game that times its own frames with `record()` has a clock of its own, which the thread's says nothing of. */
  private sendUsage(): void {
    const { clocks, profiles } = this;
    const isTimedByUs = !Number.isNaN(this.ring.frameStartMs[0]);
    const coveredMs = isTimedByUs ? profiles.frames.endMs : clocks.readMs;
    const usage = clocks.thread.takeUsage(coveredMs);
    if (usage && isTimedByUs) this.hub.send(usage);
    this.usageSentMs = clocks.readMs;
    clocks.thread.forgetBefore(
      Math.min(coveredMs - usageEveryMs, this.hub.wantsSamples ? profiles.readToMs : Infinity),
    );
  }

  private askForWindow(): void {
    this.windowAskedMs = performance.now();
    Atomics.or(this.ring.state, signalSlot, link.samplingSignal);
  }

  private rest(): void {
    this.probe?.disconnect();
    this.clocks.rest();
  }
}
