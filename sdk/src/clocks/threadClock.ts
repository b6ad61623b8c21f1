import { notMeasured, type Usage } from '../../../protocol/messages';
import { toNs } from '../core/trackTimer';
import type { ThreadTimes } from './schedstat';

/** Half a minute while sampling. Past it, stretches are joined in pairs. */
export const maxClockStretches = 4096;

/** What a thread did between two readings of its clocks. For the rest of the time it was blocked, or stopped. */
export interface ClockStretch {
  fromMs: number;
  toMs: number;
  ranMs: number;
  readyMs: number;
}

/** The recent past of one thread, as stretches that follow each other. */
export class ThreadClock {
  private stretches: ClockStretch[] = [];
  private last?: ThreadTimes & { atMs: number };
  private reportedToMs = -Infinity;

  add(atMs: number, times: ThreadTimes): void {
    const { last } = this;
    if (last && atMs <= last.atMs) return;
    this.last = { ...times, atMs };
    if (!last) return;
    this.stretches.push({ fromMs: last.atMs, toMs: atMs, ranMs: 0, readyMs: 0 });
    // A thread waits for a core before it runs, so its running time is placed last.
    this.place('ranMs', times.ranMs - last.ranMs);
    this.place('readyMs', (times.readyMs ?? 0) - (last.readyMs ?? 0));
    if (this.stretches.length > maxClockStretches) this.coarsen();
  }

  /** The stretches that overlap a span of time. */
  within(fromMs: number, toMs: number): ClockStretch[] {
    return this.stretches.filter((stretch) => stretch.toMs > fromMs && stretch.fromMs < toMs);
  }

  /** The message for the stretches that began before `untilMs`, and have not been in one yet. */
  takeUsage(untilMs: number): Usage | undefined {
    const taken = this.within(this.reportedToMs, untilMs);
    if (!taken.length) return undefined;
    this.reportedToMs = taken[taken.length - 1].toMs;
    const knowsReady = this.last?.readyMs !== undefined;
    const stretches = taken.flatMap(({ fromMs, toMs, ranMs, readyMs }) => [
      toNs(toMs) - toNs(fromMs),
      Math.floor(ranMs * 1e3) * 1e3,
      knowsReady ? Math.floor(readyMs * 1e3) * 1e3 : notMeasured,
    ]);
    return { type: 'usage', when: toNs(taken[0].fromMs), stretches };
  }

  forgetBefore(atMs: number): void {
    const kept = this.stretches.findIndex(({ toMs }) => toMs > atMs);
    this.stretches.splice(0, kept < 0 ? Infinity : kept);
  }

  /** Forgets the past, when readings will not be taken for a while. */
  clear(): void {
    this.stretches = [];
    this.last = undefined;
  }

  /**
   * The system books running time only at a tick, and a wait for a core only once it is over. So what does not fit
   * in the newest stretch took place in those before it.
   */
  private place(kind: 'ranMs' | 'readyMs', ms: number): void {
    for (let at = this.stretches.length - 1; at >= 0 && ms > 0; at--) {
      const stretch = this.stretches[at];
      const placedMs = Math.min(ms, Math.max(blockedMs(stretch), 0));
      stretch[kind] += placedMs;
      ms -= placedMs;
    }
  }

  private coarsen(): void {
    const joined: ClockStretch[] = [];
    this.stretches.forEach((stretch, at) => {
      const before = joined.at(-1);
      if (!before || at % 2 === 0 || before.toMs === this.reportedToMs) return void joined.push(stretch);
      before.toMs = stretch.toMs;
      before.ranMs += stretch.ranMs;
      before.readyMs += stretch.readyMs;
    });
    this.stretches = joined;
  }
}

/** The time in which the thread neither ran nor asked for a core. */
export function blockedMs({ fromMs, toMs, ranMs, readyMs }: ClockStretch): number {
  return toMs - fromMs - ranMs - readyMs;
}
