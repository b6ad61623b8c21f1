import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';

const pending = new Set();

// Newest first, so that a process is ended before its folder is removed.
process.on('exit', () => [...pending].reverse().forEach((cleanUp) => cleanUp()));
// Left to their default, these signals end the process with no exit event.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

/**
 * Runs `action` once: when the returned function is called, or else when this process ends.
 * @param {() => void} action
 */
export function atExit(action) {
  const cleanUp = () => {
    if (pending.delete(cleanUp)) action();
  };
  pending.add(cleanUp);
  return cleanUp;
}

/** @param {string} purpose */
export function createTempDir(purpose, parentDir = tmpdir()) {
  const path = realpathSync(mkdtempSync(join(parentDir, `frame-stats-${purpose}-`)));
  // Windows holds on to the files of a process for a moment after it ends.
  const remove = atExit(() => rmSync(path, { recursive: true, force: true, maxRetries: 10 }));
  return { path, remove };
}
