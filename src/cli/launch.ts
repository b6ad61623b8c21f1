import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import spawn from 'cross-spawn';
import { UsageError } from './exit';

/** How long a game that is asked to end may take before it is killed. */
const stopGraceMs = 3000;

export interface LaunchedGame {
  /** Resolves to how it failed, if it did so by itself. */
  exited: Promise<string | undefined>;
  stop(): Promise<void>;
}

/** Starts a game so that all of it can be ended, even behind `npm run` or a shell. */
export async function launchGame(
  [program, ...args]: string[],
  env: Record<string, string>,
): Promise<LaunchedGame> {
  const isWindows = process.platform === 'win32';
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    stdio: 'inherit',
    detached: !isWindows,
  });
  try {
    await once(child, 'spawn');
  } catch (error) {
    throw new UsageError(
      `Cannot start ${program}: ${(error as Error).message}. Check the command after "--".`,
    );
  }

  let isStopping = false;
  const exited = new Promise<string | undefined>((resolve) => {
    child.once('error', (error) => resolve(`did not start: ${error.message}`));
    child.once('exit', (code, signal) => {
      resolve(
        isStopping || code === 0 ? undefined : signal ? `was ended by ${signal}` : `exited with code ${code}`,
      );
    });
  });
  const signalAll = (signal: NodeJS.Signals) => {
    try {
      if (!isWindows) process.kill(-Number(child.pid), signal);
      else if (child.exitCode === null)
        execFile('taskkill', ['/pid', String(child.pid), '/t', '/f'], () => {});
    } catch {
      // All of it has ended already.
    }
  };
  // In a group of its own, the game would not hear of the terminal closing.
  process.once('SIGHUP', () => signalAll('SIGHUP'));

  return {
    exited,
    async stop() {
      isStopping = true;
      signalAll('SIGTERM');
      await Promise.race([exited, delay(stopGraceMs, undefined, { ref: false })]);
      signalAll('SIGKILL');
    },
  };
}
