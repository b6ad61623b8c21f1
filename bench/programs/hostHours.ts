import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import * as vscode from 'vscode';
import { activate, leave, settleMs, startGame } from '../support/inHost';
import { framesInAnHour } from '../support/load';

const hours = 8;

export interface Hours {
  startBytes: number;
  /** The most resident memory in each hour. */
  peakBytes: number[];
}

/** The frames come a hundred times faster than in life, so garbage is collected by force, as idle time would. */
function residentBytes(): number {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  return process.memoryUsage.rss();
}

export async function run(): Promise<void> {
  const { live } = await activate();
  await vscode.commands.executeCommand('frameStats.show');
  await delay(settleMs);
  const startBytes = residentBytes();
  const peakBytes: number[] = Array(hours).fill(0);
  const game = await startGame('longGame', [hours]);
  for (let frames = 0; frames < hours * framesInAnHour; frames = live.session.timeline.endIndex) {
    const hour = Math.floor(frames / framesInAnHour);
    peakBytes[hour] = Math.max(peakBytes[hour], residentBytes());
    await once(live, 'change');
  }
  await leave({ startBytes, peakBytes } satisfies Hours);
  game.kill();
}
