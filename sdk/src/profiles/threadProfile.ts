import { type Profile, type Site } from '../../../protocol/messages';
import { packProfile, type Sample } from '../../../protocol/profile';
import type { SiteReview } from '../../../v8/callFrame';
import type { CpuProfile } from '../../../v8/cpuProfile';
import { CpuSampleReader, type CpuWindow } from '../../../v8/cpuSamples';
import type { ClockStretch } from '../clocks/threadClock';
import { toNs } from '../core/trackTimer';
import type { FrameLog } from './frameLog';
import { withHolesFilled } from './holes';
import { withWaits } from './waits';

/** Samples of one thread that wait for their frame to end. */
export const maxWaitingSamples = 30_000;

/** About this much time goes into one `profile`. */
const profileSpanMs = 900;

/** After a silence of this many intervals, the clocks decide what the thread did. */
const holeIntervals = 2.5;

export interface ThreadProfileHost {
  readonly frames: FrameLog;
  readonly review: SiteReview;
  /** How long the whole process stood still in a span of the game's clock. */
  heldMs(fromMs: number, toMs: number): number;
}

/** Turns the windows of one thread's CPU profile into `profile` messages. */
export class ThreadProfile {
  private readonly reader: CpuSampleReader;
  /** On the stream's clock. */
  private unsent: Sample[] = [];

  constructor(
    private readonly host: ThreadProfileHost,
    private readonly intervalMs: number,
  ) {
    this.reader = new CpuSampleReader({
      review: host.review,
      intervalMs,
      longestSampleMs: holeIntervals * intervalMs,
    });
  }

  /** `window` and `stretches` are on the game's clock, and `skewMs` leads to the stream's. */
  read(profile: CpuProfile, window: CpuWindow, stretches: readonly ClockStretch[], skewMs: number): Sample[] {
    const frameStartsMs = this.host.frames.startsMs.map((startMs) => startMs - skewMs);
    const sampled = this.reader.read(profile, { ...window, frameStartsMs });
    const filled = withHolesFilled(sampled, { stretches, heldMs: this.host.heldMs });
    return withWaits(filled, stretches, this.intervalMs).map((sample) => ({
      ...sample,
      when: sample.when + skewMs,
    }));
  }

  /** `samples` follow those added before. */
  add(samples: readonly Sample[]): void {
    this.unsent = this.unsent.slice(-maxWaitingSamples).concat(samples);
  }

  /** The message for the samples whose frames have ended, once there are enough of them or no more will come. */
  take(isLast: boolean): Profile | undefined {
    const { frames } = this.host;
    const last = this.unsent.findLastIndex(({ when }) => when < frames.endMs);
    if (last < 0 || (!isLast && this.unsent[last].when - this.unsent[0].when < profileSpanMs))
      return undefined;
    const taken = this.unsent.splice(0, last + 1);
    const overhangMs = taken[last].when + taken[last].duration - frames.endMs;
    if (overhangMs > 0) this.unsent.unshift({ ...taken[last], when: frames.endMs, duration: overhangMs });
    const samples = frames
      .withinFrames(taken)
      .map(({ when, duration, calls }) => ({ when: toNs(when), duration: toNs(duration), calls }));
    return samples.length ? { ...packProfile(samples), interval: toNs(this.intervalMs) } : undefined;
  }

  /** The stack that has taken most of the time since `fromMs`, among the samples whose frame has not ended. */
  busiestSince(fromMs: number): readonly Site[] | undefined {
    const times = new Map<readonly Site[], number>();
    for (const { when, duration, calls } of this.unsent) {
      if (when >= fromMs) times.set(calls, (times.get(calls) ?? 0) + duration);
    }
    return [...times].sort((a, b) => b[1] - a[1]).at(0)?.[0];
  }
}
