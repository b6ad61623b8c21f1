import { unwatchFile, watchFile } from 'node:fs';
import type * as vscode from 'vscode';

const pollMs = 500;

/** A file that goes on changing is read for at most this share of the time. */
const maxReadingShare = 0.2;

/**
 * Calls `read` after a file has grown, or been rewritten, replaced or deleted, and never while it is still reading.
 * It polls, since Windows tells no watcher of a file that its writer keeps open.
 */
export function keepUpWith(path: string, read: () => Promise<void>): vscode.Disposable {
  let state: 'resting' | 'reading' | 'stale' | 'disposed' = 'resting';
  let timer: NodeJS.Timeout | undefined;
  const onChange = async () => {
    if (state !== 'resting') return void (state = 'stale');
    state = 'reading';
    const startMs = performance.now();
    await read();
    timer = setTimeout(onRested, (performance.now() - startMs) * (1 / maxReadingShare - 1));
  };
  const onRested = () => {
    if (state === 'disposed') return;
    const isStale = state === 'stale';
    state = 'resting';
    if (isStale) void onChange();
  };
  watchFile(path, { interval: pollMs, persistent: false }, onChange);
  return {
    dispose() {
      state = 'disposed';
      clearTimeout(timer);
      unwatchFile(path, onChange);
    },
  };
}
