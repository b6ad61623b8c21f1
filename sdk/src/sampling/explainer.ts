import { toNs } from '../core/trackTimer';
import type { Notice, Site } from '../../../protocol/messages';
import { packProfile, type Sample } from '../../../protocol/profile';
import type { Pace } from '../server/pace';
import { excessStacks, type StackTimes } from './excess';
import { withLostStacks } from './lostStacks';

/** Frames that wait for their samples, and samples that wait for their frame to end. */
export const maxUnexplainedFrames = 8192;
export const maxWaitingSamples = 30_000;

/** How much of the recent past says what a frame usually does, and how much goes into one `profile`. */
const usualSpanMs = 3000;
const profileSpanMs = 900;

/** A sample whose times are in ms, on the stream's clock. */
export interface TimedSample extends Sample {
  /**
   * `lost`: the runtime gave no stack, and `calls` is what to say if the neighbours do not tell.
   * `unseen`: no sample was taken, though the game ran. It is left out if the neighbours do not tell.
   * `held`: the system did not run the game.
   */
  kind?: 'lost' | 'unseen' | 'held';
}

interface Frame {
  fromMs: number;
  toMs: number;
  /** Absent unless the frame is late. */
  usualMs?: number;
}

/** Matches samples to frames, and gives `stacks` for each late frame and a `profile` of them all. */
export class Explainer {
  private frames: Frame[] = [];
  private samples: TimedSample[] = [];
  private unsent: Sample[] = [];
  /** What frames that were on time did, oldest first. */
  private usual: { toMs: number; times: StackTimes }[] = [];

  constructor(
    private readonly pace: Pace,
    private readonly send: (notice: Notice) => void,
  ) {}

  /** Call it before the frame is added to the pace. */
  addFrame(whenMs: number, durationMs: number, overheadMs = 0): void {
    const usualMs = durationMs - overheadMs > this.pace.lateMs ? this.pace.usualMs : undefined;
    const last = this.frames.at(-1);
    const toMs = whenMs + durationMs;
    // Frames that were on time need not be told apart.
    if (last && last.usualMs === undefined && usualMs === undefined && Math.abs(whenMs - last.toMs) < 0.001) {
      last.toMs = toMs;
    } else if (this.frames.push({ fromMs: whenMs, toMs, usualMs }) > maxUnexplainedFrames) {
      this.frames.splice(0, maxUnexplainedFrames / 2);
    }
  }

  /** Whether a time falls in a late frame that has yet to be explained. */
  isLate(atMs: number): boolean {
    return this.frames.some(
      ({ fromMs, toMs, usualMs }) => usualMs !== undefined && fromMs <= atMs && atMs < toMs,
    );
  }

  /** `samples` follow those given before, and are all that there will be up to `untilMs`. */
  addSamples(samples: readonly TimedSample[], untilMs: number): void {
    this.samples = this.samples.concat(samples).slice(-maxWaitingSamples);
    const times: StackTimes = new Map();
    const late: [Frame, TimedSample[]][] = [];
    for (const frame of this.takeFrames(untilMs)) {
      const within = withLostStacks(this.takeSamples(frame));
      for (const sample of within) this.unsent.push(sample);
      if (frame.usualMs !== undefined) late.push([frame, within]);
      else for (const { calls, duration } of within) times.set(calls, (times.get(calls) ?? 0) + duration);
    }
    if (times.size) {
      this.usual = [
        ...this.usual.filter(({ toMs }) => toMs > untilMs - usualSpanMs),
        { toMs: untilMs, times },
      ];
    }
    for (const [frame, within] of late) this.explain(frame, within);
    if (this.unsent.length && untilMs - this.unsent[0].when >= profileSpanMs) this.flush();
  }

  /** Sends the profile so far. */
  flush(): void {
    const inNs = ({ when, duration, calls }: Sample) => ({
      when: toNs(when),
      duration: toNs(duration),
      calls,
    });
    if (this.unsent.length) this.send(packProfile(this.unsent.map(inNs)));
    this.unsent = [];
  }

  private takeFrames(untilMs: number): Frame[] {
    const waiting = this.frames.findIndex(({ toMs }) => toMs > untilMs);
    const taken = this.frames.splice(0, waiting < 0 ? Infinity : waiting);
    const next = this.frames.at(0);
    if (next && next.usualMs === undefined && next.fromMs < untilMs) {
      taken.push({ fromMs: next.fromMs, toMs: untilMs });
      next.fromMs = untilMs;
    }
    return taken;
  }

  /** The parts of samples that lie in a frame. Those before it fell in a gap, and are dropped. */
  private takeSamples({ fromMs, toMs }: Frame): TimedSample[] {
    const within: TimedSample[] = [];
    let used = 0;
    for (const sample of this.samples) {
      const endMs = sample.when + sample.duration;
      const when = Math.max(sample.when, fromMs);
      const duration = Math.min(endMs, toMs) - when;
      if (duration > 0) within.push({ ...sample, when, duration });
      if (endMs > toMs) break;
      used++;
    }
    this.samples.splice(0, used);
    return within;
  }

  private explain({ fromMs, toMs, usualMs = 0 }: Frame, samples: TimedSample[]): void {
    const when = toNs((fromMs + toMs) / 2);
    const heldMs = samples.reduce((sum, { kind, duration }) => (kind === 'held' ? sum + duration : sum), 0);
    if (heldMs) this.send({ type: 'stall', when, duration: toNs(heldMs), kind: 'system' });
    const stacks = excessStacks(samples, this.usualFrame(usualMs));
    const explainedMs = stacks.reduce((sum, { duration }) => sum + duration, 0);
    // Samples that miss most of the lost time would only blame the bystanders.
    if (!stacks.length || explainedMs < (toMs - fromMs - usualMs) / 3) return;
    this.send({
      type: 'stacks',
      when,
      stacks: stacks.map((stack) => ({ ...stack, duration: toNs(stack.duration) })),
    });
  }

  /** The time that each stack takes in a usual frame. */
  private usualFrame(usualMs: number): [readonly Site[], number][] {
    const all = this.usual.flatMap(({ times }) => [...times]);
    const totalMs = all.reduce((sum, [, ms]) => sum + ms, 0);
    return all.map(([calls, ms]) => [calls, (ms * usualMs) / totalMs]);
  }
}
