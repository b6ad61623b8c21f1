import { toNs } from '../core/recorder';
import type { Ring } from '../core/ring';
import { freezeAfterMs } from '../protocol/limits';
import type { Hub } from './hub';
import type { Inspector } from './inspector';
import { Pace } from './pace';
import { type Sample, stacksNotice, toSample } from './stacks';

/** The share of a frame that sampling may take: before it is a hitch, and once it is one. */
const earlyAllowance = 0.04;
const allowance = 0.06;

/** What a sample is taken to cost until one has been timed. */
const assumedCostMs = 0.3;

const maxSamplesPerFrame = 1000;
const stopCheckEveryMs = 50;
const freezeNoticeEveryMs = 250;

/** Frames that have ended and wait to be encoded. */
const maxUnreviewedFrames = 64;

interface Watched {
  startMs: number;
  samples: Sample[];
  overheadMs: number;
  /** These count from the frame's start. */
  stopCheckedMs: number;
  freezeToldMs: number;
  /** A debugger stopped the game in this frame. */
  stopped: boolean;
}

/** Watches the frame under way from the server's thread: samples a late one, and reports one that will not end. */
export class Watchdog {
  private readonly pace: Pace;
  private readonly watched = new Map<number, Watched>();
  private timer?: NodeJS.Timeout;
  private asking = false;
  private costMs = assumedCostMs;

  constructor(
    private readonly ring: Ring,
    private readonly hub: Hub,
    private readonly options: {
      targetFps?: number;
      /** From this thread's clock to the game's. */
      skewMs: number;
      inspector?: Inspector;
      /** Runs once the frame that is being encoded has been sent. */
      afterFrames(send: () => void): void;
    },
  ) {
    this.pace = new Pace(options.targetFps);
  }

  /** Starts, or goes by the viewers' new wishes. */
  wake(): void {
    this.sleep(0);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.options.inspector?.disconnect();
  }

  /** As `LineSink.review`. */
  review(whenMs: number, durationMs: number): number {
    const frame = this.watched.size ? this.watched.get(whenMs) : undefined;
    if (frame) this.watched.delete(whenMs);
    if (frame?.stopped) return -1;
    const samples = frame?.samples.filter((sample) => sample.atMs <= durationMs);
    if (samples?.length) {
      const notice = stacksNotice({ whenMs, durationMs, usualMs: this.pace.usualMs }, samples);
      this.options.afterFrames(() => this.hub.send(notice));
    }
    this.pace.add(durationMs);
    return frame?.overheadMs ?? 0;
  }

  private sleep(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.look(), ms);
  }

  private look(): void {
    const sampling = this.hub.wantsSamples;
    const lateMs = sampling ? this.pace.lateMs : Math.max(this.pace.hitchMs, stopCheckEveryMs);
    const startMs = this.ring.frameStartMs[0];
    const elapsedMs = startMs >= 0 ? this.nowMs() - startMs : 0;
    if (elapsedMs < lateMs) {
      this.options.inspector?.disconnect();
      return this.sleep(Math.ceil(Math.min(lateMs - elapsedMs, freezeAfterMs)));
    }
    const frame = this.watch(startMs);
    if (!frame.stopped) {
      this.ask(frame, elapsedMs, sampling);
      this.tellOfFreeze(frame, elapsedMs);
    }
    // A long frame needs no more samples than a short one to be understood.
    this.sleep(sampling && !frame.stopped ? Math.min(elapsedMs / 50, stopCheckEveryMs) : stopCheckEveryMs);
  }

  private watch(startMs: number): Watched {
    let frame = this.watched.get(startMs);
    if (!frame) {
      // A frame that is dropped, or ends in a pause, is never reviewed.
      if (this.watched.size >= maxUnreviewedFrames) this.watched.delete([...this.watched.keys()][0]);
      frame = { startMs, samples: [], overheadMs: 0, stopCheckedMs: 0, freezeToldMs: 0, stopped: false };
      this.watched.set(startMs, frame);
    }
    return frame;
  }

  private ask(frame: Watched, elapsedMs: number, sampling: boolean): void {
    const { inspector } = this.options;
    if (!inspector || this.asking) return;
    const share = elapsedMs < this.pace.hitchMs ? earlyAllowance : allowance;
    let question: Promise<void>;
    if (elapsedMs - frame.stopCheckedMs >= stopCheckEveryMs) {
      frame.stopCheckedMs = elapsedMs;
      question = this.checkForStop(frame, inspector);
    } else if (sampling && (!frame.overheadMs || frame.overheadMs + this.costMs <= share * elapsedMs)) {
      question = this.sample(frame, inspector);
    } else {
      return;
    }
    this.asking = true;
    void question.then(() => (this.asking = false));
  }

  private async checkForStop(frame: Watched, inspector: Inspector): Promise<void> {
    // Both are asked at once, or a game that then blocks would answer this one and never be sampled.
    const [stopped] = await Promise.all([
      inspector.isStopped(),
      this.hub.wantsSamples && this.sample(frame, inspector),
    ]);
    frame.stopped = stopped;
    if (stopped) this.options.afterFrames(() => this.hub.send({ type: 'pause', reason: 'debugger' }));
  }

  private async sample(frame: Watched, inspector: Inspector): Promise<void> {
    const askedMs = this.nowMs();
    const snapshot = await inspector.snapshot();
    if (!snapshot) return;
    // The round trip includes waits that cost the game nothing; the inspector's own part is within this bound.
    const costMs = Math.min(this.nowMs() - askedMs, 2 * snapshot.tookMs + assumedCostMs);
    frame.overheadMs += costMs;
    this.costMs = Math.min(costMs, 2 * this.costMs);
    // The last sample is always the latest, which is what a freeze shows.
    if (frame.samples.length >= maxSamplesPerFrame) frame.samples.pop();
    frame.samples.push(toSample(snapshot, frame.startMs, askedMs));
  }

  private tellOfFreeze(frame: Watched, elapsedMs: number): void {
    if (elapsedMs < Math.max(freezeAfterMs, this.pace.hitchMs, frame.freezeToldMs + freezeNoticeEveryMs))
      return;
    frame.freezeToldMs = elapsedMs;
    const latest = frame.samples.at(-1);
    // An old stack would name the wrong place for a game that has since blocked in native code.
    const calls = latest && elapsedMs - latest.atMs < freezeNoticeEveryMs ? latest.calls : undefined;
    this.hub.send({ type: 'freeze', when: toNs(frame.startMs), duration: toNs(elapsedMs), calls });
  }

  private nowMs(): number {
    return performance.now() + this.options.skewMs;
  }
}
