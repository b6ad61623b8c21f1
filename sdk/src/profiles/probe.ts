import type { Site } from '../../../protocol/messages';
import { allocationSampling, allocatorsOf, type HeapProfile } from '../../../v8/allocations';
import type { SiteReview } from '../../../v8/callFrame';
import { MainThreadSession } from './mainThreadSession';

/** About how long V8 takes to collect all garbage, for each byte in use. */
const collectionMsPerByte = 0.5e-6;

/** Many times the sampling interval, so that allocating it is sure to be sampled. */
const bait = 'x'.repeat(30_000);
const baitSampling = { ...allocationSampling, samplingInterval: 1024 };

export interface Sighting {
  /** Empty if none of the game's code was running, or it could not be found. */
  calls: Site[];
  /** How long the game was stalled for it, or would have been. */
  costMs: number;
  /** When the stall began. Absent if there was none. */
  fromMs?: number;
}

/** Asks about a frame that will not end, from the server's thread. It stays connected for one question only. */
export class Probe {
  private session?: MainThreadSession;

  constructor(
    private readonly review: SiteReview,
    private readonly now: () => number,
  ) {}

  /**
   * Enabling the debugger to hear of stops would slow the game and make it stop at `debugger` statements.
   * This request needs no enabling and always fails, but for another reason while the thread is stopped.
   */
  async isStopped(): Promise<boolean> {
    const session = (this.session = new MainThreadSession());
    const answer = await session.post('Debugger.evaluateOnCallFrame', { callFrameId: '', expression: '' });
    session.disconnect();
    return answer instanceof Error && /call frame/i.test(answer.message);
  }

  /** Finds where the game is, unless that would stall it for longer than `allowedMs`. */
  async look(isStillStuck: () => boolean, allowedMs: number): Promise<Sighting | undefined> {
    const session = (this.session = new MainThreadSession());
    try {
      // A game that is blocked in native code answers only afterwards, and must not be stalled then.
      const { usedSize } = ((await session.post('Runtime.getHeapUsage')) ?? {}) as { usedSize?: number };
      if (!usedSize || !isStillStuck()) return undefined;
      const expectedMs = usedSize * collectionMsPerByte;
      if (expectedMs > allowedMs) return { calls: [], costMs: expectedMs };
      const fromMs = this.now();
      const calls = await this.readStack(session);
      return { calls, fromMs, costMs: this.now() - fromMs };
    } finally {
      session.disconnect();
    }
  }

  disconnect(): void {
    this.session?.disconnect();
  }

  /**
   * V8's allocation sampler notes the stack of an allocation, so this has V8 allocate a string while it interrupts the
   * game. Reading the sample costs one garbage collection, and leaves the game's code as it was. The other ways to a
   * stack do not: enabling the debugger discards WebAssembly's optimised code, a pause can run the game's getters, and a
   * CPU profiler that starts now ends code coverage and cannot see into a loop that is optimised already.
   */
  private async readStack(session: MainThreadSession): Promise<Site[]> {
    // V8 has one such sampler for all its sessions, and it may be in use.
    if (!((await session.post('HeapProfiler.getSamplingProfile')) instanceof Error)) return [];
    void session.post('HeapProfiler.startSampling', baitSampling);
    // This only stores its text, in a session whose debugger is off.
    void session.post('Debugger.setBlackboxPatterns', { patterns: [bait] });
    const { profile } = ((await session.post('HeapProfiler.stopSampling')) ?? {}) as {
      profile?: HeapProfile;
    };
    const calls = (profile && allocatorsOf(profile, this.review).at(0)?.calls) ?? [];
    return calls.some(({ url }) => url) ? calls : [];
  }
}
