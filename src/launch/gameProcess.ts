import { type ChildProcess, execFile } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import spawn from 'cross-spawn';
import { tieToThisProcess } from './lifeline';
import { LaunchError } from './source';

/** How long a game that is asked to end may take before it is killed. */
const stopGraceMs = 3000;
const checkEveryMs = 20;

export interface LaunchedGame {
  pid: number;
  /** If the game failed by itself, this resolves to the end of a sentence that begins "The game". */
  exited: Promise<string | undefined>;
  stop(): Promise<void>;
}

/** Starts a game so that all of it can be ended, even behind `npm run` or a shell. */
export async function launchGame(
  [program, ...args]: readonly string[],
  env: Record<string, string>,
  warn: (message: string) => void,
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
    throw new LaunchError(
      `Cannot start ${program}: ${(error as Error).message}. Check the command after "--".`,
    );
  }

  const pid = Number(child.pid);
  const untie = tieToThisProcess(pid);
  let isStopping = false;
  const exited = new Promise<string | undefined>((resolve) => {
    child.once('error', (error) => resolve(`did not start: ${error.message}`));
    child.once('exit', (code, signal) => {
      resolve(
        isStopping || code === 0 ? undefined : signal ? `was ended by ${signal}` : `exited with code ${code}`,
      );
    });
  });
  return {
    pid,
    exited,
    async stop() {
      isStopping = true;
      await endProcessTree(child, warn);
      untie();
    },
  };
}

/** Ends a child that leads a process group, and all that it started. `signal` is the first that they get. */
export async function endProcessTree(
  child: ChildProcess,
  warn: (message: string) => void,
  signal: NodeJS.Signals = 'SIGTERM',
): Promise<void> {
  if (process.platform !== 'win32') await endGroup(Number(child.pid), signal);
  else if (child.exitCode === null) await endWindowsTree(child, warn);
}

/** A wrapper such as `npm run` dies at once, so it is the whole group that is given time to end. */
async function endGroup(leaderPid: number, firstSignal: NodeJS.Signals): Promise<void> {
  const signalAll = (signal: NodeJS.Signals | 0) => {
    try {
      return process.kill(-leaderPid, signal);
    } catch {
      return false;
    }
  };
  const deadlineMs = performance.now() + stopGraceMs;
  for (let isAlive = signalAll(firstSignal); isAlive; isAlive = signalAll(0)) {
    if (performance.now() > deadlineMs) return void signalAll('SIGKILL');
    await delay(checkEveryMs);
  }
}

async function endWindowsTree(child: ChildProcess, warn: (message: string) => void): Promise<void> {
  const exited = new Promise((resolve) => child.once('exit', resolve));
  const flags = ['/pid', String(child.pid), '/t', '/f'];
  const error = await new Promise((resolve) => execFile('taskkill', flags, resolve));
  if (error && child.kill())
    warn('taskkill failed, so only the command itself was ended. What it started may still run.');
  // Windows only begins to end a process, and the next command may need its port.
  await Promise.race([exited, delay(stopGraceMs, undefined, { ref: false })]);
}
