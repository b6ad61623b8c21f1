import type { CDPSession, Protocol } from 'puppeteer-core';
import type { Sample } from '../../../protocol/profile';
import type { CpuProfile } from '../../../v8/cpuProfile';
import { CpuSampleReader } from '../../../v8/cpuSamples';
import { ignore, within } from '../deadline';
import { asDriverScript, isDriverStack, reviewSite, ScriptUrls } from './scriptUrls';

const bridgeTitle = 'frame-stats';

/**
 * A worker that never returns to its event loop, as a thread of a WebAssembly game does not, cannot open the bridge.
 * After this wait, its profiler is restarted without one, and seldom, since that stalls the worker.
 */
const workerAnswerMs = 500;
const unbridgedEveryMs = 5000;

type Evaluation = Protocol.Runtime.EvaluateResponse | undefined;

/** The samples of one thread since the last window, as V8 gave them. */
export interface V8Window {
  profiles: CpuProfile[];
  /** Added to a time on V8's clock, in ms, this gives about the context's `performance.now()`, and never less. */
  offsetMs?: number;
  /** When handing the window over held the thread, by its `performance.now()`. */
  heldMs?: [from: number, to: number];
}

/**
 * Keeps V8's profiler running on one thread of the browser, and takes its samples window by window. Starting the
 * profiler walks all compiled code, which stalls a game, so a console profile bridges the moment between windows.
 */
export class CpuWindows {
  isRunning = false;
  readonly scriptUrls = new ScriptUrls();
  private readonly reader: CpuSampleReader;
  private bridge?: Protocol.Profiler.Profile;
  private opening?: Promise<Evaluation>;
  private isReading = false;
  private handedOverAtMs = -Infinity;
  /** Samples before this time on V8's clock, in ms, have been given out. */
  private readToMs = 0;

  constructor(
    private readonly session: CDPSession,
    readonly intervalMs: number,
  ) {
    this.reader = new CpuSampleReader({ intervalMs, review: reviewSite });
    session.on('Runtime.executionContextsCleared', () => this.scriptUrls.forget());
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
   * Ends a window and begins the next. A page gives `contextId`, in which to open the bridge, and a worker gives
   * none. The result is undefined while the thread is too busy to be read.
   */
  async next(contextId?: number): Promise<V8Window | undefined> {
    if (this.isReading || !this.isRunning) return undefined;
    this.isReading = true;
    const opening = (this.opening ??= this.evaluate(
      `console.profile('${bridgeTitle}'), performance.now()`,
      contextId,
    ));
    const opened = await (contextId === undefined ? within(workerAnswerMs, opening) : opening);
    const isDue = contextId === undefined && performance.now() - this.handedOverAtMs > unbridgedEveryMs;
    if (opened || contextId !== undefined) this.opening = undefined;
    const window = this.isRunning && (opened || isDue) ? await this.handOver(opened, contextId) : undefined;
    this.isReading = false;
    return window;
  }

  /** The samples of a window, in ms on the clock that `offsetMs` leads to, from that clock's zero on. */
  samplesOf({ profiles }: V8Window, offsetMs: number, frameStartsMs?: readonly number[]): Sample[] {
    const samples = profiles.flatMap((profile) => {
      const fromMs = Math.max(this.readToMs + offsetMs, 0);
      this.readToMs = Math.max(this.readToMs, profile.endTime / 1000);
      return this.reader.read(profile, { offsetMs, fromMs, toMs: this.readToMs + offsetMs, frameStartsMs });
    });
    return samples.map((sample) => (isDriverStack(sample.calls) ? { ...sample, calls: [] } : sample));
  }

  private async handOver(opened: Evaluation, contextId?: number): Promise<V8Window> {
    const { session } = this;
    this.handedOverAtMs = performance.now();
    const [before, stopped, , after] = await Promise.all([
      opened && this.evaluate('performance.now()', contextId),
      session.send('Profiler.stop').catch(ignore),
      session.send('Profiler.start').catch(ignore),
      opened && this.evaluate(`console.profileEnd('${bridgeTitle}'), performance.now()`, contextId),
    ]);
    const { bridge } = this;
    this.bridge = undefined;
    const profiles = [stopped?.profile, bridge].filter((profile) => !!profile);
    this.scriptUrls.fillIn(profiles.flatMap(({ nodes }) => nodes.map(({ callFrame }) => callFrame)));
    const [openedMs, fromMs, toMs] = [opened, before, after].map((answer) => Number(answer?.result.value));
    return {
      profiles,
      offsetMs: bridge && openedMs >= 0 ? openedMs - bridge.startTime / 1000 : undefined,
      heldMs: toMs >= fromMs ? [fromMs, toMs] : undefined,
    };
  }

  private evaluate(expression: string, contextId?: number): Promise<Evaluation> {
    const request = { expression: asDriverScript(expression), contextId, silent: true };
    return this.session.send('Runtime.evaluate', request).catch(ignore);
  }
}
