import { spawn, spawnSync } from 'node:child_process';
import { atExit } from './cleanup.mjs';

const isWindows = process.platform === 'win32';

/**
 * Starts a process that ends, along with every process it started, on `stop()` or when this one does.
 * @param {string} executable
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} options
 */
export function startInBackground(executable, args, options) {
  // Detaching makes the child the leader of a process group, which one signal can end.
  const child = spawn(executable, args, { ...options, detached: !isWindows });
  /** @type {Promise<void>} */
  const ended = new Promise((resolve, reject) => child.on('exit', () => resolve()).on('error', reject));
  const kill = atExit(() => killTree(child));
  return {
    child,
    ended,
    async stop() {
      kill();
      await ended;
    },
  };
}

function killTree({ pid, exitCode }) {
  if (pid === undefined) return;
  if (isWindows) {
    if (exitCode === null) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    return;
  }
  try {
    process.kill(-pid, 'SIGKILL');
  } catch (error) {
    // The group has already ended; macOS says EPERM while its members wait to be reaped.
    if (error.code !== 'ESRCH' && error.code !== 'EPERM') throw error;
  }
}
