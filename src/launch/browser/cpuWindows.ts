import type { CDPSession, Protocol } from 'puppeteer-core';
import type { Sample } from '../../../protocol/profile';
import type { CpuProfile } from '../../../v8/cpuProfile';
import { CpuSampleReader } from '../../../v8/cpuSamples';
import { ignore } from '../deadline';

const bridgeTitle = 'frame-stats';

/** The samples of one thread since the last window, as V8 gave them. */
export interface CpuWindowRead {
  profiles: CpuProfile[];
  /** Added to a time on V8's clock, in ms, this gives about the context's `performance.now()`, and never less. */
  offsetMs?: number;
}

/**
 * Keeps V8's profiler running on one thread of the browser, and takes its samples window by window. Starting the
 * profiler walks all compiled code, which stalls a game, so a console profile bridges the moment between windows.
 */
export class CpuWindows {
  isRunning = false;
  private readonly reader: CpuSampleReader;
  private bridge?: CpuProfile;
  private isReading = false;
  /** Samples before this time on V8's clock, in ms, have been given out. */
  private readToMs = 0;

  constructor(
    private readonly session: CDPSession,
    readonly intervalMs: number,
  ) {
    this.reader = new CpuSampleReader({ intervalMs });
    session.on('Profiler.consoleProfileFinished', ({ title, profile }) => {
      if (title === bridgeTitle) this.bridge = profile;
    });
  }

  /** The commands are sent before this returns, so they run before any that is sent later. */
  async start(): Promise<void> {
    if (this.isRunning) return;
    this.isRunning = true;
    const { session } = this;
    await Promise.all([
      session.send('Profiler.enable'),
      session.send('Profiler.setSamplingInterval', { interval: 1000 * this.intervalMs }),
      session.send('Profiler.start'),
    ]).catch(ignore);
  }

  /** Disabling the domain would also stop a test runner's code coverage, so the profile is only stopped. */
  stop(): void {
    if (this.isRunning) this.session.send('Profiler.stop').catch(ignore);
    this.isRunning = false;
  }

  /**
   * Ends a window and begins the next. `contextId` is where to open the bridge, if not in the thread's only context.
   * Gives nothing while the last call is unanswered, as it is for as long as the thread is busy.
   */
  async next(contextId?: number): Promise<CpuWindowRead | undefined> {
    if (this.isReading || !this.isRunning) return undefined;
    this.isReading = true;
    const { session } = this;
    const evaluate = (expression: string) =>
      session.send('Runtime.evaluate', { expression, contextId, silent: true }).catch(ignore);
    this.bridge = undefined;
    const opened = await evaluate(`console.profile('${bridgeTitle}'), performance.now()`);
    const [stopped] = await Promise.all([
      opened && session.send('Profiler.stop').catch(ignore),
      opened && this.isRunning && session.send('Profiler.start').catch(ignore),
      opened && evaluate(`console.profileEnd('${bridgeTitle}')`),
    ]);
    this.isReading = false;
    const bridge = this.bridge as Protocol.Profiler.Profile | undefined;
    const openedMs = opened?.result.value as unknown;
    return {
      profiles: [stopped?.profile, bridge].filter((profile) => !!profile),
      offsetMs: bridge && typeof openedMs === 'number' ? openedMs - bridge.startTime / 1000 : undefined,
    };
  }

  /** The samples of a window, in ms on the clock that `offsetMs` leads to, from that clock's zero on. */
  samplesOf({ profiles }: CpuWindowRead, offsetMs: number, frameStartsMs?: readonly number[]): Sample[] {
    return profiles.flatMap((profile) => {
      const fromMs = Math.max(this.readToMs + offsetMs, 0);
      this.readToMs = Math.max(this.readToMs, profile.endTime / 1000);
      return this.reader.read(profile, { offsetMs, fromMs, toMs: this.readToMs + offsetMs, frameStartsMs });
    });
  }
}
