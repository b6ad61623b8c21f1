import { ownTaskId, Schedstat } from './schedstat';
import { ThreadClock } from './threadClock';
import { readProcessClocks, Vitals } from './vitals';

/** How often a sampled thread's clocks are read, so that they can tell which of its samples were waits. */
export const fineReadEveryMs = 8;

/** The clocks of the game's thread and of its process, as the server's thread reads them. Times are the game's. */
export class GameClocks {
  readonly vitals: Vitals;
  readonly thread = new ThreadClock();
  /** When they were last read. The process may have stood still since, so nothing later can be judged. */
  readMs = -Infinity;
  /** From this thread's clock to the game's. */
  private readonly originMs: number;
  private readonly gameTask?: Schedstat;
  private readonly ownTask?: Schedstat;
  private fineTimer?: NodeJS.Timeout;

  constructor(game: { timeOriginMs: number; taskId?: number }, readEveryMs: number) {
    this.originMs = performance.timeOrigin - game.timeOriginMs;
    this.vitals = new Vitals(readEveryMs);
    const ownId = game.taskId && ownTaskId();
    if (game.taskId && ownId)
      [this.gameTask, this.ownTask] = [new Schedstat(game.taskId), new Schedstat(ownId)];
  }

  now(): number {
    return performance.now() + this.originMs;
  }

  read(): void {
    const readyMs = this.ownTask?.read()?.readyMs;
    this.readMs = this.now();
    this.vitals.add(readProcessClocks(this.readMs, readyMs));
    this.readThread();
  }

  setFine(isFine: boolean): void {
    if (isFine && this.gameTask) {
      this.fineTimer ??= setInterval(() => this.readThread(), fineReadEveryMs).unref();
    } else {
      clearInterval(this.fineTimer);
      this.fineTimer = undefined;
    }
  }

  /** For when nobody watches. */
  rest(): void {
    this.setFine(false);
    this.vitals.clear();
    this.thread.clear();
    this.gameTask?.close();
    this.ownTask?.close();
  }

  readThread(): void {
    const times = this.gameTask?.read();
    if (times) this.thread.add(this.now(), times);
  }
}
