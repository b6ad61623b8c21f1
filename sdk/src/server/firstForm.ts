import {
  defaultTargetFps,
  type Hello,
  type Notice,
  type Profile,
  type Site,
  type Stack,
  waitingName,
} from '../../../protocol/messages';
import { parseGameLine } from '../../../protocol/parse';
import { packProfile, type Sample, unpackProfile } from '../../../protocol/profile';
import { longestStacks, withoutMiddleCalls } from '../../../protocol/stacks';

/** Frames over budget that wait for their samples, and samples that wait for their frame to end. */
export const maxFramesWithoutStacks = 4096;
export const maxSamplesWithoutFrame = 30_000;

const unitsPerSecond = { ns: 1e9, us: 1e6, ms: 1e3, s: 1 };

const noCalls: Site[] = [];

interface OverBudgetFrame {
  from: number;
  to: number;
}

/**
 * Turns profiles into what a viewer can read that has not asked for `profileForm`: the running time of the game's
 * own thread, and `stacks` for each frame over budget. Times are in the stream's unit.
 */
export class FirstForm {
  private readonly budget: number;
  private overBudget: OverBudgetFrame[] = [];
  private samples: Sample[] = [];
  private framesEnd = -Infinity;

  constructor({ unit, targetFps = defaultTargetFps }: Hello) {
    this.budget = unitsPerSecond[unit] / targetFps;
  }

  /** Takes whole lines, as they are sent. */
  addFrames(text: string): void {
    for (const frame of text.split('\n').map(parseGameLine)) {
      if (!Array.isArray(frame)) continue;
      const [from, duration, detail] = frame;
      this.framesEnd = from + duration;
      if (duration - (detail?.overhead ?? 0) > this.budget)
        this.overBudget.push({ from, to: this.framesEnd });
    }
    this.overBudget.splice(0, this.overBudget.length - maxFramesWithoutStacks);
  }

  /** Gives the messages that take the place of `profile`. */
  convert(profile: Profile): Notice[] {
    if (profile.thread !== undefined || profile.unit) return [];
    const samples = unpackProfile(profile);
    const last = samples.at(-1);
    if (!last) return [];
    this.samples = [...this.samples, ...samples].slice(-maxSamplesWithoutFrame);
    const running = samples.map((sample) => (isWaiting(sample) ? { ...sample, calls: noCalls } : sample));
    // Packing rounds the end of the last sample to a tick.
    const stacks = this.takeStacks(last.when + last.duration + profile.tick);
    return [...stacks, { ...packProfile(running), load: profile.load }];
  }

  /** Gives `stacks` for the frames that ended by `sampledTo`. Without it, no more samples are waited for. */
  takeStacks(sampledTo = Infinity): Notice[] {
    const sampled = this.overBudget.filter(({ to }) => to <= sampledTo);
    this.overBudget.splice(0, sampled.length);
    const notices = sampled.flatMap((frame): Notice[] => {
      const stacks = summed(this.samples, frame);
      return stacks.length ? [{ type: 'stacks', when: (frame.from + frame.to) / 2, stacks }] : [];
    });
    const neededFrom = this.overBudget.at(0)?.from ?? this.framesEnd;
    this.samples = this.samples.filter(({ when, duration }) => when + duration > neededFrom);
    return notices;
  }
}

function isWaiting({ calls }: Sample): boolean {
  return calls[0]?.name === waitingName && !calls[0].url;
}

/** The time of each stack within a frame, the longest first. A wait counts as time in the call that waited. */
function summed(samples: readonly Sample[], { from, to }: OverBudgetFrame): Stack[] {
  const stacks = new Map<string, Stack>();
  for (const sample of samples) {
    const duration = Math.min(sample.when + sample.duration, to) - Math.max(sample.when, from);
    if (duration <= 0) continue;
    const calls = withoutMiddleCalls(sample.calls.slice(isWaiting(sample) ? 1 : 0));
    const key = JSON.stringify(calls);
    const stack = stacks.get(key) ?? { duration: 0, samples: 0, calls };
    stack.duration += duration;
    stack.samples++;
    stacks.set(key, stack);
  }
  return longestStacks([...stacks.values()].sort((a, b) => b.duration - a.duration));
}
