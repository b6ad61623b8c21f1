import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { Internals } from '../../src/extension';
import { freePort } from '../support/relay';
import { until } from './harness';

export const extension = vscode.extensions.getExtension<Internals>('frame-stats.vscode-frame-stats');
export const folder = vscode.workspace.workspaceFolders[0].uri.fsPath;

export function command(name, ...args) {
  return vscode.commands.executeCommand(`frameStats.${name}`, ...args);
}

export async function setDuring(t, key, value) {
  const update = (to) => vscode.workspace.getConfiguration('frameStats').update(key, to, true);
  t.after(() => update(undefined));
  await update(value);
}

/** Writes a game that serves on a free port, and has the extension look there. Its `frame()` naps for 4 ms. */
export async function writeGame(t, body) {
  const port = await freePort();
  await setDuring(t, 'port', port);
  t.after(() => until(() => !extension.exports.live.game).then(() => command('reset')));
  const path = join(folder, `game-${port}.cjs`);
  const sdk = JSON.stringify(join(extension.extensionPath, 'sdk/dist/node.cjs'));
  const lines = [
    `const stats = require(${sdk}).startStatsServer({ name: 'host game', port: ${port} });`,
    'const frame = () => (stats.frame(), Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4));',
    ...body,
  ];
  writeFileSync(path, lines.join('\n'));
  return { path, lineOf: (text) => lines.findIndex((line) => line.includes(text)) };
}

export async function startGame(t, body = ['for (;;) frame();']) {
  const { path } = await writeGame(t, body);
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
  const child = spawn(process.execPath, [path], { env, stdio: 'ignore' });
  t.after(() => child.kill());
  return child;
}

export function untilStatus(pattern) {
  return until(() => pattern.test(extension.exports.statusBar.shown?.text ?? 'hidden'));
}
