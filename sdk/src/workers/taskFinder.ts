import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Schedstat } from '../clocks/schedstat';

/** Starting V8's profiler takes a thread longer than this. */
const startCostMs = 1.5;

/** How long the threads are watched beforehand, to learn how busy each is anyway. */
const baselineMs = 30;

/**
 * Finds which of Linux's threads a worker is, since Node does not say. It is one that runs each time that the worker's
 * profiler is started, and of those the one that then runs most beyond its habit.
 */
export class TaskFinder {
  /** By task id: the time that it ran during starts, beyond its habit. Absent before the first start. */
  private scores?: Map<number, number>;

  /** `isTaken` tells of a task that is known to be some other thread. */
  constructor(private readonly isTaken: (taskId: number) => boolean) {}

  /** The worker's task, once no other is left that it could be. */
  get certainTaskId(): number | undefined {
    return this.scores?.size === 1 ? [...this.scores.keys()][0] : undefined;
  }

  /** The likeliest task. */
  get taskId(): number | undefined {
    const free = [...(this.scores ?? [])].filter(([id]) => !this.isTaken(id));
    return free.sort((a, b) => b[1] - a[1]).at(0)?.[0];
  }

  /** `start` resolves once the worker has started its profiler. */
  async watch(start: () => Promise<unknown>): Promise<void> {
    if (this.certainTaskId) return void (await start());
    const ids = this.scores?.size ? [...this.scores.keys()] : readdirSync('/proc/self/task').map(Number);
    const tasks = ids.filter((id) => !this.isTaken(id)).map((id) => new Schedstat(id));
    const read = () => ({ atMs: performance.now(), ranMs: tasks.map((task) => task.read()?.ranMs ?? NaN) });
    const earlier = read();
    await sleep(baselineMs, undefined, { ref: false });
    const before = read();
    await start();
    const after = read();
    const scale = (after.atMs - before.atMs) / (before.atMs - earlier.atMs);
    const scores = new Map<number, number>();
    tasks.forEach((task, at) => {
      const [habitMs, ranMs] = [before.ranMs[at] - earlier.ranMs[at], after.ranMs[at] - before.ranMs[at]];
      const score = (this.scores?.get(task.taskId) ?? 0) + ranMs - scale * habitMs;
      if (ranMs >= startCostMs) scores.set(task.taskId, score);
      task.close();
    });
    this.scores = scores;
  }
}
