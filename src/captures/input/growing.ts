import { type FileHandle, open, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { errorCode, fileError } from '../error';

const chunkBytes = 1 << 16;
const pollMs = 50;

/** This much of what was read last must still be there, or the file has been written afresh. */
const witnessBytes = 256;

/**
 * What a file holds and all that is added to it, until it is truncated or replaced, `signal` aborts, or the file has
 * stopped growing and `hasSuccessor`. It waits for a file that is not there yet.
 * It polls, since Windows tells no watcher of a file that its writer keeps open.
 */
export async function* growingBytes(
  path: string,
  signal: AbortSignal,
  hasSuccessor?: () => Promise<boolean>,
): AsyncGenerator<Buffer> {
  let file: FileHandle | undefined;
  try {
    while (!(file = await openIfThere(path)) && !signal.aborted) await delay(pollMs);
    if (file) yield* readOn(file, path, signal, hasSuccessor);
  } catch (fault) {
    throw fileError('read', path, fault);
  } finally {
    await file?.close();
  }
}

async function openIfThere(path: string): Promise<FileHandle | undefined> {
  return open(path).catch(async (fault: unknown) => {
    if (errorCode(fault) !== 'ENOENT') throw fault;
    // With no such folder, the path is likelier wrong than early.
    await stat(dirname(path));
    return undefined;
  });
}

async function* readOn(
  file: FileHandle,
  path: string,
  signal: AbortSignal,
  hasSuccessor?: () => Promise<boolean>,
): AsyncGenerator<Buffer> {
  const { ino } = await file.stat({ bigint: true });
  let witness = Buffer.alloc(0);
  for (let position = 0, isReplaced = false; !signal.aborted;) {
    const buffer = Buffer.allocUnsafe(witness.length + chunkBytes);
    const { bytesRead } = await file.read(buffer, 0, buffer.length, position - witness.length);
    const read = buffer.subarray(0, bytesRead);
    if (!read.subarray(0, witness.length).equals(witness)) return;
    const added = read.subarray(witness.length);
    position += added.length;
    witness = read.subarray(-witnessBytes);
    if (added.length > 0) yield added;
    else if (isReplaced) return;
    else {
      await delay(pollMs);
      isReplaced = ino !== (await stat(path, { bigint: true }).catch(() => undefined))?.ino;
      isReplaced ||= !!(await hasSuccessor?.());
    }
  }
}
