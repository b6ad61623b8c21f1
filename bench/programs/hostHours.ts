import * as vscode from 'vscode';
import { hours, watchHours } from '../support/hours';
import { activate, leave, startGame } from '../support/inHost';

export async function run(): Promise<void> {
  const { live } = await activate();
  await vscode.commands.executeCommand('frameStats.show');
  const watched = watchHours(live);
  const game = await startGame('longGame', [hours]);
  await leave(await watched);
  game.kill();
}
