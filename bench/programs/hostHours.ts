import { once } from 'node:events';
import * as vscode from 'vscode';
import { activate, leave, startGame } from '../support/inHost';
import { framesInAnHour } from '../support/load';

const hours = 8;

export interface HostHours {
  startBytes: number;
  /** The most resident memory in each hour. */
  peakBytes: number[];
}

export async function run(): Promise<void> {
  const { live } = await activate();
  await vscode.commands.executeCommand('frameStats.show');
  const startBytes = process.memoryUsage.rss();
  const peakBytes: number[] = Array(hours).fill(0);
  const game = await startGame('longGame', [hours]);
  for (let frames = 0; frames < hours * framesInAnHour; frames = live.session.timeline.endIndex) {
    const hour = Math.floor(frames / framesInAnHour);
    peakBytes[hour] = Math.max(peakBytes[hour], process.memoryUsage.rss());
    await once(live, 'change');
  }
  game.kill();
  await leave({ startBytes, peakBytes } satisfies HostHours);
}
