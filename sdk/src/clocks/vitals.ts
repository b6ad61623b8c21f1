import { uptime } from 'node:os';

/** At 20 readings a second, half a minute. */
export const maxReadings = 600;

/** A timer is often this late on a healthy machine, so a briefer stop cannot be seen. */
export const briefestStopMs = 40;

/** The clocks differ by less than this between two readings, unless the machine slept. */
const minSleepMs = 2000;

export interface ProcessClocks {
  /** The game's clock. */
  atMs: number;
  /** The processor time of all the process's threads. */
  cpuMs: number;
  /** A steady clock that goes on while the machine sleeps, as the game's does not on Linux. */
  uptimeMs: number;
  /** How long the reading thread has waited for a core, where the system tells. */
  readyMs?: number;
}

interface ProcessReading extends ProcessClocks {
  /** Since the reading before: how long the whole process stood still, at least, and whether the machine slept. */
  heldMs: number;
  slept: boolean;
}

/** What kept the whole process from running in a span of time. */
export interface Standstill {
  /** When it began. Of no meaning while `heldMs` is 0. */
  fromMs: number;
  heldMs: number;
  slept: boolean;
}

export function readProcessClocks(atMs: number, readyMs?: number): ProcessClocks {
  try {
    const { user, system } = process.cpuUsage();
    return { atMs, cpuMs: (user + system) / 1000, uptimeMs: uptime() * 1000, readyMs };
  } catch {
    // Deno may deny these.
    return { atMs, cpuMs: NaN, uptimeMs: NaN };
  }
}

/** Whether the process as a whole has been running, as seen by a thread that should wake every `everyMs`. */
export class Vitals {
  private readonly readings: ProcessReading[] = [];

  constructor(private readonly everyMs: number) {}

  add(clocks: ProcessClocks): void {
    const last = this.readings.at(-1) ?? clocks;
    const passedMs = clocks.atMs - last.atMs;
    // That this thread had to wait for a core says nothing of the game's.
    const overdueMs = passedMs - this.everyMs - ((clocks.readyMs ?? 0) - (last.readyMs ?? 0));
    const stillMs = Math.min(overdueMs, passedMs - (clocks.cpuMs - last.cpuMs));
    const heldMs = stillMs > briefestStopMs ? stillMs : 0;
    const slept = clocks.uptimeMs - last.uptimeMs - passedMs > minSleepMs;
    if (this.readings.push({ ...clocks, heldMs, slept }) > maxReadings) this.readings.shift();
  }

  /** Forgets the past, when readings will not be taken for a while. */
  clear(): void {
    this.readings.length = 0;
  }

  /** The share of one core that the process used in a span of time, if readings were taken around it. */
  load(fromMs: number, toMs: number): number | undefined {
    const before = this.readings.findLast(({ atMs }) => atMs <= fromMs);
    const after = this.readings.find(({ atMs }) => atMs >= toMs);
    return before && after && (after.cpuMs - before.cpuMs) / (after.atMs - before.atMs);
  }

  during(fromMs: number, toMs: number): Standstill {
    const result = { fromMs, heldMs: 0, slept: false };
    for (let i = this.readings.length - 1; i > 0 && this.readings[i].atMs > fromMs; i--) {
      const [{ atMs: beganMs }, { atMs, heldMs, slept }] = this.readings.slice(i - 1, i + 1);
      if (beganMs >= toMs) continue;
      // The process stood still until this reading, which is when the thread woke.
      const heldFromMs = Math.max(atMs - heldMs, fromMs);
      const withinMs = Math.min(atMs, toMs) - heldFromMs;
      if (withinMs > 0) Object.assign(result, { fromMs: heldFromMs, heldMs: result.heldMs + withinMs });
      result.slept ||= slept;
    }
    return result;
  }
}
