import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import spawn from 'cross-spawn';
import type * as vscode from 'vscode';
import { printable } from '../../../protocol/printable';
import { withProgress } from '../failures';

/** Runs a package manager under a progress notification. It rejects on a failure or a cancel, once the command has ended. */
export function runInstaller(
  [program, ...args]: string[],
  cwd: string,
  log: vscode.LogOutputChannel,
): Promise<void> {
  const command = [program, ...args].join(' ');
  const isWindows = process.platform === 'win32';
  return withProgress(`Running ${command}`, async (signal) => {
    const child = spawn(program, args, {
      cwd,
      stdio: ['ignore', 'pipe', 'pipe'],
      windowsHide: true,
      detached: !isWindows,
    });
    // All that it has started must end too, or the files could be changed again after they are put back.
    signal.addEventListener('abort', () => {
      if (child.exitCode !== null || !child.pid) return;
      if (isWindows) execFile('taskkill', ['/pid', String(child.pid), '/t', '/f'], () => {});
      else process.kill(-child.pid, 'SIGTERM');
    });
    for (const output of [child.stdout, child.stderr])
      if (output) createInterface(output).on('line', (line) => log.info(printable(line)));
    const [code] = await once(child, 'close').catch((error: Error) => {
      throw new Error(`${program} could not be started (${error.message}).`);
    });
    signal.throwIfAborted();
    if (code === 0) return;
    log.show(true);
    throw new Error(`${command} failed, and the log says why.`);
  });
}
