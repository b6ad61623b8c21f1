/** The end of `runInHost` that a program sees. */
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { Internals } from '../../src/extension';

/** Until the window has finished starting, it takes both cores. */
export const settleMs = 10_000;

export function activate(): Thenable<Internals> {
  return vscode.extensions.getExtension<Internals>('frame-stats.vscode-frame-stats')!.activate();
}

/** Starts a bundled program that says its port, and has the extension look there. */
export async function startGame(name: string, args: unknown[] = []): Promise<ChildProcess> {
  const child = fork(join(__dirname, `${name}.cjs`), args.map(String), { execArgv: [] });
  const [port] = await once(child, 'message');
  await vscode.workspace.getConfiguration('frameStats').update('port', port, true);
  return child;
}

export function leave(result: unknown): Promise<void> {
  return writeFile(`${__filename}.json`, JSON.stringify(result));
}
