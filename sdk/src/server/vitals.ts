import { uptime } from 'node:os';

/** At 20 readings a second, half a minute. */
export const maxReadings = 600;

/** A timer is often this late on a healthy machine. */
const timerSlackMs = 40;

/** The clocks differ by less than this between two readings, unless the machine slept. */
const minSleepMs = 2000;

export interface Clocks {
  /** The game's clock. */
  atMs: number;
  /** The processor time of all the process's threads. */
  cpuMs: number;
  /** A steady clock that goes on while the machine sleeps, as the game's does not on Linux. */
  uptimeMs: number;
}

interface Reading extends Clocks {
  /** Since the reading before: how long the whole process stood still, at least, and whether the machine slept. */
  heldMs: number;
  slept: boolean;
}

export function readClocks(atMs: number): Clocks {
  try {
    const { user, system } = process.cpuUsage();
    return { atMs, cpuMs: (user + system) / 1000, uptimeMs: uptime() * 1000 };
  } catch {
    // Deno may deny these.
    return { atMs, cpuMs: NaN, uptimeMs: NaN };
  }
}

/** Whether the process as a whole has been running, as seen by a thread that should wake every `everyMs`. */
export class Vitals {
  private readonly readings: Reading[] = [];

  constructor(private readonly everyMs: number) {}

  add(clocks: Clocks): void {
    const last = this.readings.at(-1) ?? clocks;
    const passedMs = clocks.atMs - last.atMs;
    const overdueMs = passedMs - this.everyMs;
    const stillMs = Math.min(overdueMs, passedMs - (clocks.cpuMs - last.cpuMs));
    const heldMs = stillMs > timerSlackMs ? stillMs : 0;
    const slept = clocks.uptimeMs - last.uptimeMs - passedMs > minSleepMs;
    if (this.readings.push({ ...clocks, heldMs, slept }) > maxReadings) this.readings.shift();
  }

  /** Forgets the past, when readings will not be taken for a while. */
  clear(): void {
    this.readings.length = 0;
  }

  /** The shortest stretch between two readings that holds this one. */
  around(fromMs: number, toMs: number): { fromMs: number; toMs: number; cpuMs: number } | undefined {
    const before = this.readings.findLast(({ atMs }) => atMs <= fromMs);
    const after = this.readings.find(({ atMs }) => atMs >= toMs);
    return before && after && { fromMs: before.atMs, toMs: after.atMs, cpuMs: after.cpuMs - before.cpuMs };
  }

  /** How much of a stretch the process is known to have stood still for, and whether the machine slept in it. */
  during(fromMs: number, toMs: number): { heldMs: number; slept: boolean } {
    const result = { heldMs: 0, slept: false };
    for (let i = this.readings.length - 1; i > 0 && this.readings[i].atMs > fromMs; i--) {
      const [{ atMs: beganMs }, { atMs, heldMs, slept }] = this.readings.slice(i - 1, i + 1);
      const outsideMs = Math.max(fromMs - beganMs, 0) + Math.max(atMs - toMs, 0);
      if (beganMs >= toMs) continue;
      result.heldMs += Math.max(heldMs - Math.max(outsideMs - this.everyMs, 0), 0);
      result.slept ||= slept;
    }
    return result;
  }
}
