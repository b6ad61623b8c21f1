import type { Site } from '../protocol/messages';
import type { Sample } from '../protocol/profile';
import type { SiteReview } from './callFrame';
import { type CpuProfile, CpuStacks } from './cpuProfile';
import { LineDealer } from './lineDealer';
import { withLostStacks } from './lostStacks';

/** How often V8 samples unless it is told otherwise. */
export const v8IntervalMs = 1;

/** Where the frames are not known, a profile is cut into stretches of this length in their place. */
const standInFrameMs = 16;

const idleName = '(idle)';
const idle: Site[] = [];

/** The part of a profile to read. Times are in ms, on the clock that the samples are wanted on. */
export interface CpuWindow {
  /** Added to a time on V8's clock. */
  offsetMs: number;
  /** Samples outside these are left out, so that profiles may overlap. */
  fromMs: number;
  toMs: number;
  /** When frames began, in order. With them, lines are dealt better and more lost stacks are recovered. */
  frameStartsMs?: readonly number[];
}

export interface CpuSampleOptions {
  review?: SiteReview;
  intervalMs?: number;
  /** A sample lasts until the next. After a longer silence than this, it lasts one interval and the rest is unsampled. */
  longestSampleMs?: number;
}

interface Tick {
  id: number;
  atMs: number;
  /** Counts the frames of the window from 0. */
  frame: number;
  line?: number;
}

/** Turns one thread's CPU profiles, one after another, into samples in ms. An idle thread's have no calls. */
export class CpuSampleReader {
  private readonly lines = new LineDealer();

  constructor(private readonly options: CpuSampleOptions = {}) {}

  read(profile: CpuProfile, window: CpuWindow): Sample[] {
    const {
      review = (site) => site,
      intervalMs = v8IntervalMs,
      longestSampleMs = 5 * intervalMs,
    } = this.options;
    const stacks = new CpuStacks(profile, review);
    const ticks = ticksOf(profile, window);
    this.dealLines(ticks, stacks);
    const frames: Sample[][] = [];
    ticks.forEach(({ id, atMs, frame, line }, i) => {
      const untilNextMs = (ticks.at(i + 1)?.atMs ?? window.toMs) - atMs;
      const duration = untilNextMs > longestSampleMs ? intervalMs : untilNextMs;
      const calls = stacks.node(id).callFrame.functionName === idleName ? idle : stacks.calls(id, line);
      (frames[frame] ??= []).push({ when: atMs, duration, calls });
    });
    return frames.flatMap(withLostStacks);
  }

  private dealLines(ticks: Tick[], stacks: CpuStacks): void {
    const frameCount = (ticks.at(-1)?.frame ?? 0) + 1;
    const byNode = new Map<number, Tick[]>();
    for (const tick of ticks) if (!byNode.get(tick.id)?.push(tick)) byNode.set(tick.id, [tick]);
    for (const [id, own] of byNode) {
      const frames = own.map(({ frame }) => frame);
      this.lines.deal(stacks.node(id), frames, frameCount).forEach((line, i) => (own[i].line = line));
    }
  }
}

/** The samples within the window, in order. */
function ticksOf({ startTime, samples = [], timeDeltas = [] }: CpuProfile, window: CpuWindow): Tick[] {
  const { offsetMs, fromMs, toMs } = window;
  let atMs = startTime / 1000 + offsetMs;
  const ticks = samples
    .map((id, i) => ({ id, atMs: (atMs += timeDeltas[i] / 1000), frame: 0 }))
    .filter((tick) => tick.atMs >= fromMs && tick.atMs < toMs)
    .sort((a, b) => a.atMs - b.atMs);
  const startsMs = window.frameStartsMs?.filter((startMs) => startMs > ticks[0]?.atMs);
  let frame = 0;
  for (const tick of ticks) {
    if (startsMs) while (startsMs[frame] <= tick.atMs) frame++;
    else frame = Math.floor((tick.atMs - ticks[0].atMs) / standInFrameMs);
    tick.frame = frame;
  }
  return ticks;
}
