import type { CpuProfile } from '../../../v8/cpuProfile';
import type { GameClocks } from '../clocks/gameClocks';
import { Schedstat } from '../clocks/schedstat';
import { ThreadClock } from '../clocks/threadClock';
import type { Notice } from '../../../protocol/messages';
import type { GameProfiles } from '../profiles/gameProfiles';
import { ThreadProfile } from '../profiles/threadProfile';
import { TaskFinder } from './taskFinder';

/** Starting the profiler walks the worker's heap, and would hold a larger one for more than a frame or two. */
export const maxWorkerHeapBytes = 64e6;

/** Less often than the game's own thread, because each sample also wakes a worker that is idle. */
const intervalMs = 4;

/** A worker's profiler must be started afresh for each window. These lengths keep that under 1% of its time. */
const firstWindowMs = 500;
const windowMs = 1500;
const windowMsPerHeapByte = 50e-6;

export interface WorkerHost {
  readonly clocks: GameClocks;
  readonly profiles: GameProfiles;
  /** Whether the system tells the clocks of other threads. */
  readonly hasClocks: boolean;
  /** Whether a task is known to be a thread other than `worker`. */
  isTaken(taskId: number, worker: SampledWorker): boolean;
  send(notice: Notice): void;
  /** We held a worker between these times on the game's clock. */
  onStall(fromMs: number, toMs: number): void;
}

/** Sends a request to the worker's inspector, and gives the result, or nothing if there is none. */
export type WorkerPost = (method: string, params?: object) => Promise<unknown>;

/** One of the game's workers, sampled from the server's thread. Times are on the game's clock. */
export class SampledWorker {
  /** When the window under way should end. */
  dueMs = -Infinity;
  readonly finder: TaskFinder;
  private readonly profile: ThreadProfile;
  private window?: { fromMs: number; clock: ThreadClock; task?: Schedstat };
  private hasStarted = false;

  constructor(
    readonly name: string,
    private readonly post: WorkerPost,
    private readonly host: WorkerHost,
  ) {
    this.profile = new ThreadProfile(host.profiles, intervalMs);
    this.finder = new TaskFinder((taskId) => host.isTaken(taskId, this));
    void post('Profiler.enable');
    void post('Profiler.setSamplingInterval', { interval: 1000 * intervalMs });
  }

  readClock(): void {
    const times = this.window?.task?.read();
    if (times) this.window?.clock.add(this.host.clocks.now(), times);
  }

  /** Sends the window under way, if there is one, and begins the next. */
  async nextWindow(): Promise<void> {
    const { host } = this;
    this.dueMs = Infinity;
    const { usedSize } = ((await this.post('Runtime.getHeapUsage')) ?? {}) as { usedSize?: number };
    if (!usedSize) return;
    if (usedSize > maxWorkerHeapBytes) {
      const message = `The worker "${this.name}" is not sampled any more, because that would stall one with over ${maxWorkerHeapBytes / 1e6} MB of heap.`;
      host.send({ type: 'warning', message });
      return this.lastWindow();
    }
    let ended: Promise<(() => void) | undefined> | undefined;
    const restart = async () => {
      const fromMs = host.clocks.now();
      ended = this.endWindow();
      if (await this.post('Profiler.start')) host.onStall(fromMs, host.clocks.now());
    };
    await (host.hasClocks ? this.finder.watch(restart) : restart());
    const { taskId } = this.finder;
    const task = taskId ? new Schedstat(taskId) : undefined;
    this.window = { fromMs: host.clocks.now(), clock: new ThreadClock(), task };
    this.readClock();
    this.dueMs =
      this.window.fromMs + (this.hasStarted ? windowMs + usedSize * windowMsPerHeapByte : firstWindowMs);
    this.hasStarted = true;
    (await ended)?.();
  }

  async lastWindow(): Promise<void> {
    this.dueMs = Infinity;
    (await this.endWindow())?.();
  }

  dispose(): void {
    this.window?.task?.close();
    this.window = undefined;
  }

  /** Gives a function that sends the window's samples, which is best called once the worker runs again. */
  private async endWindow(): Promise<(() => void) | undefined> {
    const { window, host } = this;
    if (!window) return undefined;
    this.readClock();
    this.dispose();
    const toMs = host.clocks.now();
    const { profile } = ((await this.post('Profiler.stop')) ?? {}) as { profile?: CpuProfile };
    if (!profile) return undefined;
    const answeredMs = host.clocks.now();
    return () => {
      // With another thread's clocks, or none, its waits would be taken for work.
      if (host.hasClocks && (!window.task || window.task.taskId !== this.finder.taskId)) return;
      const { offsetMs: knownMs, skewMs } = host.profiles;
      // The profile ended between the request and its answer. The game's own profiler may keep another clock.
      const endMs = profile.endTime / 1000;
      const isOnOneClock = endMs + knownMs > toMs - intervalMs && endMs + knownMs < answeredMs + intervalMs;
      const offsetMs = isOnOneClock ? knownMs : toMs - endMs;
      const span = { offsetMs, fromMs: window.fromMs, toMs };
      this.profile.add(this.profile.read(profile, span, window.clock.within(window.fromMs, toMs), skewMs));
      const message = this.profile.take(true);
      if (message) host.send({ ...message, thread: this.name });
    };
  }
}
