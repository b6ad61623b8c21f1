import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import * as vscode from 'vscode';
import { activate, leave, settleMs, startGame } from '../support/inHost';

/** The chart's window is this long, and is full by the time that it is measured. */
const windowMs = 30_000;

/** The timer that finds holds costs CPU time itself, so it ticks no faster than this. */
const tickMs = 20;

interface HostLoad {
  /** Of one core, for all threads of the process. */
  percent: number;
  /** The longest time between two ticks, less one tick. */
  holdMs: number;
}

export interface HostCpu {
  idle: HostLoad;
  live: HostLoad;
  fps: number;
}

async function measure(forMs: number): Promise<HostLoad> {
  const delays = monitorEventLoopDelay({ resolution: tickMs });
  const before = process.cpuUsage();
  delays.enable();
  await delay(forMs);
  delays.disable();
  const { user, system } = process.cpuUsage(before);
  return { percent: (user + system) / 10 / forMs, holdMs: delays.max / 1e6 - tickMs };
}

export async function run(): Promise<void> {
  const { live: game } = await activate();
  await vscode.commands.executeCommand('frameStats.show');
  await delay(settleMs);
  const idle = await measure(settleMs);
  const child = await startGame('steadyGame');
  await delay(windowMs);
  const live = await measure(windowMs);
  const { length, endMs } = game.session.timeline;
  child.kill();
  await leave({ idle, live, fps: (1000 * length) / endMs } satisfies HostCpu);
}
