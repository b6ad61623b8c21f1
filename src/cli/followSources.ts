/** What `follow` can read. Each source gives one log after another, and each log becomes a run. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { LogFolder } from '../captures/input/folder';
import { growingBytes } from '../captures/input/growing';
import { UsageError } from './exit';

export interface FollowedLog {
  name: string;
  bytes: AsyncGenerator<Buffer>;
}

export interface FollowedSource {
  kind: 'pipe' | 'file' | 'folder';
  name: string;
  /** As the first message words it. */
  description: string;
  logs(): AsyncGenerator<FollowedLog> | Generator<FollowedLog>;
}

const folderPollMs = 200;

export async function sourceAt(path: string, signal: AbortSignal): Promise<FollowedSource> {
  if (path === '-') return pipeSource('standard input', () => pipedBytes(process.stdin, signal));
  const name = basename(path);
  const file = await stat(path).catch(() => undefined);
  if (file?.isFIFO()) return pipeSource(name, () => pipedBytes(createReadStream(path), signal));
  if (file?.isDirectory())
    return {
      kind: 'folder',
      name,
      description: `the newest log in ${path}`,
      logs: () => logsIn(path, signal),
    };
  function* logs(): Generator<FollowedLog> {
    while (!signal.aborted) yield { name, bytes: growingBytes(path, signal) };
  }
  return { kind: 'file', name, description: file ? name : `${name}, once it exists,`, logs };
}

/** Reads a tool's output with no pipe of the user's shell between, since PowerShell holds a pipe's text back. */
export function commandSource(commandLine: string, signal: AbortSignal): FollowedSource {
  return pipeSource("the command's output", async function* () {
    const child = spawn(commandLine, { shell: true, stdio: ['ignore', 'pipe', 'inherit'] });
    const exited = once(child, 'exit');
    exited.catch(() => {});
    try {
      yield* pipedBytes(child.stdout, signal);
      const [code] = signal.aborted ? [0] : await exited;
      if (code) throw new UsageError(`The command exited with code ${code}.`);
    } finally {
      child.kill();
    }
  });
}

function pipeSource(name: string, open: () => AsyncGenerator<Buffer>): FollowedSource {
  function* logs(): Generator<FollowedLog> {
    yield { name, bytes: open() };
  }
  return { kind: 'pipe', name, description: name, logs };
}

async function* logsIn(folderPath: string, signal: AbortSignal): AsyncGenerator<FollowedLog> {
  const folder = new LogFolder(folderPath);
  while (!signal.aborted) {
    const path = await folder.takeNewest();
    if (!path) {
      await delay(folderPollMs);
      continue;
    }
    // A log that is refused is left unread, and must not be polled for ever.
    const left = new AbortController();
    const bytes = growingBytes(path, AbortSignal.any([signal, left.signal]), () => folder.hasNew());
    yield { name: basename(path), bytes };
    left.abort();
  }
}

async function* pipedBytes(pipe: Readable, signal: AbortSignal): AsyncGenerator<Buffer> {
  signal.addEventListener('abort', () => pipe.destroy());
  try {
    yield* pipe;
  } catch (fault) {
    if (!signal.aborted) throw fault;
  }
}
