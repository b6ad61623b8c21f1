import { setTimeout as delay } from 'node:timers/promises';
import * as vscode from 'vscode';
import { activate, leave, startGame } from '../support/inHost';

const settleMs = 15_000;
const measureMs = 30_000;

/** Of one core. */
export type HostCpu = Record<'offPercent' | 'lookingPercent' | 'livePercent' | 'fps', number>;

async function cpuPercent(): Promise<number> {
  await delay(settleMs);
  const before = process.cpuUsage();
  await delay(measureMs);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 10 / measureMs;
}

export async function run(): Promise<void> {
  const { live } = await activate();
  const lookingPercent = await cpuPercent();
  await vscode.commands.executeCommand('frameStats.disconnect');
  const offPercent = await cpuPercent();

  const game = await startGame('steadyGame');
  await vscode.commands.executeCommand('frameStats.connect');
  await vscode.commands.executeCommand('frameStats.show');
  const livePercent = await cpuPercent();
  const { length, endMs } = live.session.timeline;
  game.kill();
  await leave({ offPercent, lookingPercent, livePercent, fps: (1000 * length) / endMs } satisfies HostCpu);
}
