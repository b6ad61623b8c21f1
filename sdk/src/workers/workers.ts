import { setTimeout as sleep } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { maxNameLength } from '../../../protocol/limits';
import type { Notice } from '../../../protocol/messages';
import { fineReadEveryMs, type GameClocks } from '../clocks/gameClocks';
import { ownTaskId } from '../clocks/schedstat';
import * as link from '../node/link';
import type { GameProfiles } from '../profiles/gameProfiles';
import type { OwnWork } from '../profiles/ownWork';
import { SampledWorker, type WorkerHost, type WorkerPost } from './sampledWorker';
import { type WorkerInfo, WorkerSessions } from './workerSessions';

/** Each has a sampling thread of V8's to itself. */
export const maxSampledWorkers = 16;

/** A worker that the inspector has not told of by then has ended already. */
const startingMs = 30_000;

/** After leaving the inspector for a signal, this shows that the signal has not ended the process. */
const reconnectMs = 2000;

/** The longest wait for one worker, before the others have their turn or the game exits. */
const answerMs = 200;

/** A slower answer was held up on its way, and does not tell how long the worker was stalled. */
const longestStallMs = 60;

/** Samples the game's workers, from the server's thread. It is connected only while the game has any. */
export class Workers implements WorkerHost {
  readonly hasClocks: boolean;
  private readonly sampled = new Map<string, SampledWorker>();
  private readonly knownTasks: (number | undefined)[];
  private sessions?: WorkerSessions;
  private clockTimer?: NodeJS.Timeout;
  /** The game's count of the workers that it has started, when we last looked for them, and when that was. */
  private looked = { count: 0, atMs: -Infinity };
  /** Whether there may be workers that the count does not show. Those older than this thread have lower ids. */
  private mayHaveOthers = threadId > 1;
  private isBusy = false;

  constructor(
    private readonly setup: link.ServerSetup,
    readonly clocks: GameClocks,
    readonly profiles: GameProfiles,
    private readonly ownWork: OwnWork,
    readonly send: (notice: Notice) => void,
  ) {
    this.hasClocks = !!setup.taskId;
    this.knownTasks = [setup.taskId, setup.taskId && ownTaskId()];
  }

  /** Call it many times a second while samples are wanted. */
  attend(): void {
    const nowMs = this.clocks.now();
    const count = Atomics.load(this.setup.status, link.startedWorkersSlot);
    const sinceMs = nowMs - this.looked.atMs;
    if (count !== this.looked.count || (this.mayHaveOthers && sinceMs > reconnectMs)) {
      this.looked = { count, atMs: nowMs };
      this.mayHaveOthers = false;
      if (!this.sessions) this.connect();
    } else if (
      this.sessions &&
      !this.sampled.size &&
      (this.sessions.seen >= threadId + count || sinceMs > startingMs)
    ) {
      this.leave();
    }
    // One at a time, so that a start shows which thread a worker is.
    const due = this.isBusy ? undefined : [...this.sampled.values()].find(({ dueMs }) => dueMs <= nowMs);
    if (!due) return;
    this.isBusy = true;
    void inTime(due.nextWindow()).then(() => (this.isBusy = false));
  }

  /** Sends the samples so far, and stops. */
  async finish(): Promise<void> {
    const { sessions } = this;
    if (!sessions) return;
    await inTime(Promise.all([...this.sampled.values()].map((worker) => worker.lastWindow())));
    if (this.sessions === sessions) this.disconnect();
  }

  /** Stops at once. If samples are still wanted, it begins again after a moment. */
  disconnect(): void {
    if (!this.sessions) return;
    this.mayHaveOthers = true;
    this.looked.atMs = this.clocks.now();
    this.leave();
  }

  private leave(): void {
    for (const worker of this.sampled.values()) worker.dispose();
    this.sampled.clear();
    clearInterval(this.clockTimer);
    this.sessions?.disconnect();
    this.sessions = undefined;
    Atomics.store(this.setup.status, link.attachedSlot, 0);
    Atomics.notify(this.setup.status, link.attachedSlot);
  }

  isTaken(taskId: number, worker: SampledWorker): boolean {
    const others = [...this.sampled.values()].filter((other) => other !== worker);
    return this.knownTasks.includes(taskId) || others.some(({ finder }) => finder.certainTaskId === taskId);
  }

  /** The stall counts against no frame, if the game's thread may have been waiting for the worker. */
  onStall(fromMs: number, toMs: number): void {
    this.clocks.readThread();
    const ranMs = this.clocks.thread.within(fromMs, toMs).reduce((sum, stretch) => sum + stretch.ranMs, 0);
    const durationMs = toMs - fromMs;
    if (durationMs < longestStallMs && ranMs < durationMs)
      this.ownWork.add(fromMs + this.profiles.skewMs, durationMs);
  }

  private connect(): void {
    // Leaving a worker's profiler would end its coverage.
    if (this.setup.measuresCoverage)
      return this.warn('Workers are not sampled while Node measures code coverage.');
    Atomics.store(this.setup.status, link.attachedSlot, 1);
    this.sessions = new WorkerSessions(
      {
        onStart: (id, info, post) => this.add(id, info, post),
        onEnd: (id) => {
          this.sampled.get(id)?.dispose();
          this.sampled.delete(id);
        },
        onExit: () => this.disconnect(),
      },
      !!Atomics.load(this.setup.status, link.debuggableSlot),
    );
    this.clockTimer = setInterval(
      () => this.sampled.forEach((worker) => worker.readClock()),
      fineReadEveryMs,
    ).unref();
  }

  private add(id: string, info: WorkerInfo, post: WorkerPost): boolean {
    // Node runs module loaders in a worker of its own, and this thread is a worker too.
    if (!this.sessions || /^(node:)?internal\//.test(info.url) || /\bframe-stats$/.test(info.title))
      return false;
    if (this.sampled.size >= maxSampledWorkers) {
      this.warn(`Only ${maxSampledWorkers} workers are sampled at a time, and the game has more.`);
      return false;
    }
    if (!this.hasClocks)
      this.warn('On this system, a worker that is blocked in a call is sampled as if it ran.');
    this.sampled.set(id, new SampledWorker(this.freeName(nameOf(info)), post, this));
    return true;
  }

  private freeName(name: string): string {
    const taken = new Set([...this.sampled.values()].map((worker) => worker.name));
    let free = name;
    for (let suffix = 2; taken.has(free); suffix++) free = `${name} ${suffix}`;
    return free;
  }

  private warn(message: string): void {
    this.send({ type: 'warning', message });
  }
}

/** The `name` that the game gave the worker, or else that of its script. */
function nameOf({ title, url }: WorkerInfo): string {
  const given = title.replace(/^\[?worker \d+\]? ?(WorkerThread$)?/i, '');
  const script = /^file:.*\/([^/?#]+?)(\.\w+)?([?#].*)?$/.exec(url)?.[1];
  return (given || script || 'worker').slice(0, maxNameLength - 3);
}

function inTime(work: Promise<unknown>): Promise<unknown> {
  return Promise.race([work, sleep(answerMs)]);
}
