import { randomUUID } from 'node:crypto';
import type { BigIntStats } from 'node:fs';
import { open, realpath, rename, rm, stat, type FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { runInSlices, type Sliced } from '../frames/sliced';
import { CaptureError, errorCode, fileError } from './error';

export interface OutputOptions {
  /** Replace a file that exists. */
  force?: boolean;
  /** The file that the frames came from, which not even `force` replaces. */
  input?: string;
}

const writeLength = 1 << 16;

/**
 * The one way to create a file. A file that is being replaced stays whole until `publish`, because the new
 * one is written beside it. Every fault is a CaptureError.
 */
export class Output {
  private constructor(
    private readonly path: string,
    private readonly file: FileHandle,
    /** The file that was made here, which `discard` removes. A device or a pipe has none. */
    private created?: string,
    private replaces?: string,
  ) {}

  static async create(path: string, { force, input }: OutputOptions = {}): Promise<Output> {
    try {
      const existing = await statIfExists(path);
      if (!existing) return new Output(path, await open(path, 'wx'), path);
      if (existing.isDirectory()) throw fileError('write', path, 'EISDIR');
      if (input !== undefined && isSameFile(existing, await statIfExists(input))) {
        throw new CaptureError(`Cannot write ${path}: it is the file being read. Choose another name.`);
      }
      if (!force) throw fileError('write', path, 'EEXIST');
      if (!existing.isFile()) return new Output(path, await open(path, 'w'));
      const target = await realpath(path);
      const beside = join(dirname(target), `.frame-stats-${randomUUID()}.tmp`);
      return new Output(path, await open(beside, 'wx', Number(existing.mode) & 0o777), beside, target);
    } catch (fault) {
      throw fileError('write', path, fault);
    }
  }

  write(text: string): Promise<void> {
    return this.guard(this.file.writeFile(text));
  }

  /** Puts what has been written in the place of the file that it replaces. Writing may go on. */
  async publish(): Promise<void> {
    if (!this.created || !this.replaces) return;
    // Some file systems report a full disk only now, and the old file must still be there if so.
    await this.guard(this.file.datasync());
    await this.guard(rename(this.created, this.replaces));
    this.created = this.replaces = undefined;
  }

  close(): Promise<void> {
    return this.guard(this.file.close());
  }

  /** Closes, and removes the unfinished file. The fault that led here matters more than any in this. */
  async discard(): Promise<void> {
    await this.file.close().catch(() => undefined);
    if (this.created) await rm(this.created, { force: true }).catch(() => undefined);
  }

  private guard(work: Promise<void>): Promise<void> {
    return work.catch((fault: unknown) => Promise.reject(fileError('write', this.path, fault)));
  }
}

/** Writes a whole file without holding the event loop. After a fault, the path is as it was before. */
export async function writeOutput(
  path: string,
  pieces: Iterable<string>,
  options: OutputOptions,
): Promise<void> {
  const output = await Output.create(path, options);
  const unwritten = pieces[Symbol.iterator]();
  try {
    for (let text; (text = await runInSlices(nextText(unwritten), nextTurn));) await output.write(text);
    await output.publish();
    await output.close();
  } catch (fault) {
    await output.discard();
    throw fault;
  }
}

/** Joins pieces until they are worth a write. It gives an empty text once they have run out. */
function* nextText(pieces: Iterator<string>): Sliced<string> {
  let text = '';
  for (let piece = pieces.next(); !piece.done; piece = pieces.next()) {
    text += piece.value;
    if (text.length >= writeLength) break;
    yield;
  }
  return text;
}

async function statIfExists(path: string): Promise<BigIntStats | undefined> {
  try {
    return await stat(path, { bigint: true });
  } catch (fault) {
    if (errorCode(fault) === 'ENOENT') return undefined;
    throw fault;
  }
}

function isSameFile(a: BigIntStats, b: BigIntStats | undefined): boolean {
  return a.dev === b?.dev && a.ino === b.ino;
}
