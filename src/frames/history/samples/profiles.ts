import { frameKindNames, type Profile } from '../../../../protocol/messages';
import { unpackProfile } from '../../../../protocol/profile';
import { maxSampledThreads } from '../../limits';
import type { Range } from '../../range';
import type { Clock } from '../clock';
import { type Compaction, Compactor } from './compact';
import type { JudgedFrames } from './frameKinds';
import { replaySamples } from './replaySamples';
import { Samples } from './samples';
import { StackPool } from './stackPool';

/** What the profiles need of the history that holds them. */
export interface ProfileOwner extends JudgedFrames {
  readonly warnings: { noteOnce(message: string): void };
  /** Set while the game is known to make no frames. */
  readonly openGap?: unknown;
}

/** A sample may end this long after all frames and samples so far. A later one would shut out all that follow it. */
const maxLeadMs = 10_000;

/** Samples may begin this long before the first frame of their run, while the game loads. */
const maxWaitForFramesMs = 600_000;

/** Messages may overlap by this much, through rounding or a clock that was set, without a warning. */
const maxOverlapMs = 100;

const lossWarnings: Record<Compaction, string> = {
  moments:
    'The profile reached its memory limit, so older samples are kept only as sums, sorted by the budget of that time. Self times are still exact.',
  callers:
    'The profile reached its memory limit, so rare older stacks have lost their middle calls. Self times are still exact, but total times may be too low.',
  lines: 'The profile reached its memory limit, so some older samples have lost their lines.',
  functions:
    'The profile reached its memory limit, so the lightest functions of older samples count as "(other calls)".',
};

const wildTimesWarning =
  'Left out stack samples whose times do not fit the frames or the samples before them.';
const threadsWarning = `Left out the stack samples of some threads: at most ${maxSampledThreads} other threads are kept.`;

/** Every `profile` message of a stream, by thread and unit, within one limit on memory. */
export class Profiles {
  /** The game's own thread. */
  readonly own: Samples;
  /** The allocations of all threads, in bytes. */
  readonly allocations: Samples;
  private readonly others = new Map<string, Samples>();
  private readonly pool = new StackPool();
  private readonly compactor: Compactor;
  /** The bytes that may have been added since they were last counted. */
  private uncountedBytes = 0;

  constructor(
    private readonly history: ProfileOwner,
    private readonly maxBytes: number,
  ) {
    this.own = new Samples(history, this.pool);
    this.allocations = new Samples(history, this.pool, 'bytes');
    this.compactor = new Compactor(history, this.pool, (loss) => this.warn(lossWarnings[loss]));
  }

  /** The other threads, by name. A name goes on through restarts. */
  get threads(): ReadonlyMap<string, Samples> {
    return this.others;
  }

  get bytes(): number {
    return this.compactor.bytesOf(this.stores);
  }

  /** Where the samples so far end, over all threads. */
  get endMs(): number {
    return Math.max(...this.stores.map(({ endMs }) => endMs));
  }

  private get stores(): Samples[] {
    return [this.own, this.allocations, ...this.others.values()];
  }

  /** `profile` belongs to the latest run. */
  add(profile: Profile, clock: Clock): void {
    const runFromMs = this.history.runAt(Infinity)?.range.fromMs ?? 0;
    const store = profile.unit ? this.allocations : this.storeOf(profile.thread, runFromMs);
    if (!store) return this.warn(threadsWarning);
    const { duration, interval, load, summed } = profile;
    const when = clock.place(profile.when);
    const samples = unpackProfile({
      ...profile,
      when,
      tick: profile.unit ? profile.tick : clock.ms(profile.tick),
    });
    const bytesBefore = this.pool.bytes;

    let latestMs = Math.max(this.history.all.toMs, store.endMs) + maxLeadMs;
    if (duration !== undefined) {
      const range = { fromMs: Math.max(when, runFromMs), toMs: when + clock.ms(duration) };
      const sorted = summed && { kind: frameKindNames.indexOf(summed.kind), frames: summed.frames };
      if (range.toMs > latestMs) this.warnOfWildTimes();
      else if (range.toMs > range.fromMs) store.addSums(range, samples, sorted);
    } else {
      const believable = samples.filter((sample) => {
        const toMs = sample.when + sample.duration;
        if (toMs <= latestMs) latestMs = Math.max(latestMs, toMs + maxLeadMs);
        return toMs <= latestMs;
      });
      const intervalMs = interval === undefined ? undefined : clock.ms(interval);
      const lateMs = store.add(believable, runFromMs, { load, intervalMs });
      if (
        believable.length < samples.length ||
        lateMs > maxOverlapMs ||
        when < runFromMs - maxWaitForFramesMs
      )
        this.warnOfWildTimes();
    }
    this.keepWithinLimit(this.pool.bytes - bytesBefore + 1000 + 70 * samples.length);
  }

  /** The next run begins at `fromMs`. */
  beginRun(fromMs: number): void {
    for (const store of this.stores) store.endRunAt(fromMs);
  }

  /** Which frames are slow has changed. */
  rejudge(): void {
    for (const { blocks } of this.stores) for (const block of blocks) block.forgetTotals();
  }

  /** The samples of `range`, which lies in one run, as messages in nanoseconds. `when` gives a moment's time in them. */
  *replay(range: Range, when: (ms: number) => number): Generator<Profile> {
    const { history } = this;
    yield* replaySamples(this.own, history, range, when);
    for (const [thread, store] of [...this.others])
      for (const profile of replaySamples(store, history, range, when)) yield { ...profile, thread };
    yield* replaySamples(this.allocations, history, range, when);
  }

  private storeOf(thread: string | undefined, runFromMs: number): Samples | undefined {
    if (thread === undefined) return this.own;
    let store = this.others.get(thread);
    if (store) return store;
    if (this.others.size >= maxSampledThreads) {
      const ofEarlierRun = [...this.others].find(([, { endMs }]) => endMs <= runFromMs);
      if (!ofEarlierRun) return undefined;
      ofEarlierRun[1].forgetBefore(Infinity);
      this.others.delete(ofEarlierRun[0]);
      this.warn(threadsWarning);
    }
    this.others.set(thread, (store = new Samples(this.history, this.pool)));
    return store;
  }

  /** Counting goes through every block, so it is done only each time that a small part of the limit may have been added. */
  private keepWithinLimit(addedBytes: number): void {
    this.uncountedBytes += addedBytes;
    if (this.uncountedBytes < this.maxBytes / 64) return;
    this.uncountedBytes = 0;
    const { stores } = this;
    for (const store of stores) store.forgetBefore(this.history.all.fromMs);
    this.compactor.shrink(stores, this.maxBytes);
  }

  private warnOfWildTimes(): void {
    // A sampler may go on while the game is paused, far beyond the last frame.
    if (!this.history.openGap) this.warn(wildTimesWarning);
  }

  private warn(message: string): void {
    this.history.warnings.noteOnce(message);
  }
}
