import { runtimeName, type Site, waitingName } from '../../../../protocol/messages';
import type { Sample } from '../../../../protocol/profile';
import type { Callback } from './callbacks';
import type { Interval } from './coverage';

/** A page's clock steps by 0.1 ms, so a sample this near to a callback was taken in it. */
const clockStepMs = 0.1;

/** A run of up to this many intervals can miss the sampler by chance. */
const briefRunIntervals = 2;

/** A busy machine can keep any sampler from a core for this long, however short its interval. */
const samplerDelayMs = 20;

/** The stacks of a callback's brief runs that are kept to lend to its others. */
const maxLentStacks = 32;

const idle: Site[] = [];
const unnamed: Site[] = [{ name: runtimeName, url: '', line: 0, column: 0 }];

const waiting: Site = { name: waitingName, url: '', line: 0, column: 0 };

/** A stretch in which a clock says that the page's code ran. */
export interface CodeRun extends Interval {
  callback?: Callback;
}

/**
 * Lets clocks overrule samples, since a page's profiler loses many. Each run of a callback is filled by the samples
 * that were taken in it, however few. All times are in ms.
 */
export class SampleLayout {
  private readonly lent = new WeakMap<Callback, { stacks: (readonly Site[])[]; next: number }>();

  /** Covers all of `window`. `runs` and `samples` are in order. `intervalMs` is 0 if there is no sampler. */
  layOut(
    window: Interval,
    runs: readonly CodeRun[],
    samples: readonly Sample[],
    intervalMs: number,
  ): Sample[] {
    const laid: Sample[] = [];
    let laidToMs = window.fromMs;
    const extend = (toMs: number, calls: readonly Site[]) => {
      const duration = Math.min(toMs, window.toMs) - laidToMs;
      if (duration <= 0) return;
      laid.push({ when: laidToMs, duration, calls });
      laidToMs += duration;
    };
    let next = 0;
    const takeUntil = (ms: number) => {
      const from = next;
      while (next < samples.length && samples[next].when + samples[next].duration / 2 < ms) next++;
      return samples.slice(from, next);
    };
    // Code that no clock timed, such as the reaction to a download, keeps the time of its samples.
    const layUntimed = (taken: Sample[], toMs: number) => {
      for (const { when, duration, calls } of taken.filter((sample) => sample.calls.length)) {
        extend(Math.min(when, toMs), idle);
        extend(Math.min(when + duration, toMs), calls);
      }
      extend(toMs, idle);
    };

    runs.forEach((run, index) => {
      layUntimed(takeUntil(run.fromMs - clockStepMs), run.fromMs);
      const untilMs = Math.min(run.toMs + clockStepMs, runs.at(index + 1)?.fromMs ?? Infinity);
      const taken = takeUntil(untilMs).filter(hasStack);
      const isBrief =
        run.toMs - run.fromMs <= Math.max(briefRunIntervals * intervalMs, intervalMs && samplerDelayMs);
      if (run.callback) this.learn(run.callback, taken, isBrief);
      taken.forEach(({ when, duration, calls }, i) => {
        // A thread tends to lose its core in the same call each time, so a brief run's gaps are shared by all its samples.
        const evenlyToMs = run.fromMs + ((run.toMs - run.fromMs) * (i + 1)) / taken.length;
        const toMs = isBrief ? evenlyToMs : (when + duration + taken[i + 1]?.when) / 2;
        extend(i + 1 < taken.length ? Math.min(toMs, run.toMs) : run.toMs, calls);
      });
      if (!taken.length) extend(run.toMs, this.standIn(run.callback, isBrief));
    });
    layUntimed(takeUntil(Infinity), window.toMs);
    return laid;
  }

  private learn(callback: Callback, samples: Sample[], isBrief: boolean): void {
    for (const { calls } of samples) callback.learn(calls[calls.length - 1]);
    if (!isBrief || !samples.length) return;
    const { stacks = [], next = 0 } = this.lent.get(callback) ?? {};
    // A collection did not happen in the other runs.
    const own = samples.map(({ calls }) => calls).filter((calls) => calls.some(({ url }) => url));
    this.lent.set(callback, { stacks: [...stacks, ...own].slice(-maxLentStacks), next });
  }

  /**
   * The stack for a run with no sample. Most runs of a brief callback have none, and giving them all to the callback
   * itself would hide what it calls. So they take turns at the stacks of its other brief runs.
   */
  private standIn(callback: Callback | undefined, isBrief: boolean): readonly Site[] {
    const lent = callback && isBrief ? this.lent.get(callback) : undefined;
    if (lent?.stacks.length) return lent.stacks[lent.next++ % lent.stacks.length];
    return callback?.calls ?? unnamed;
  }
}

/** Marks the parts of samples in which a call was blocked, so that they are not its own time. Both are in order. */
export function withWaits(samples: readonly Sample[], waits: readonly Interval[]): Sample[] {
  const blocked = new Map<readonly Site[], Site[]>();
  let next = 0;
  return samples.flatMap((sample) => {
    const { calls } = sample;
    const [parts, endMs] = [[] as Sample[], sample.when + sample.duration];
    let when = sample.when;
    const extend = (toMs: number, calls: readonly Site[]) => {
      if (toMs > when) parts.push({ when, duration: toMs - when, calls });
      when = Math.max(when, toMs);
    };
    while (next < waits.length && waits[next].toMs <= when) next++;
    for (let at = next; calls.length && at < waits.length && waits[at].fromMs < endMs; at++) {
      if (!blocked.has(calls)) blocked.set(calls, [waiting, ...calls]);
      extend(waits[at].fromMs, calls);
      extend(Math.min(waits[at].toMs, endMs), blocked.get(calls)!);
    }
    extend(endMs, calls);
    return parts;
  });
}

function hasStack({ calls }: Sample): boolean {
  return calls.length > 1 || (calls.length === 1 && calls[0].name !== runtimeName);
}
