import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { plural } from '../frames/format';
import { maxCaptureFrames } from '../frames/limits';
import { Session } from '../frames/session/session';
import { runInSlices, type Sliced } from '../frames/sliced';
import { readerFor } from './detect';
import { CaptureError } from './error';
import { readBytes } from './input/bytes';
import { peek } from './input/peek';
import { decodeText } from './input/text';
import { maxHeadLength } from './limits';
import type { ReadResult, ReadOptions, Sink, Stream } from './reader';
import { checkFrameCount } from './series';

export interface OpenOptions extends ReadOptions {
  signal?: AbortSignal;
  /** From 0 to 1, at most once for each percent. */
  onProgress?: (fraction: number) => void;
  targetFps?: number;
}

export interface Capture {
  /** Has at least one frame. */
  session: Session;
  format: string;
  /** The likeliest to be the game first. Empty for a format that has only one. */
  streams: Stream[];
  /** The id of the stream in `session`. */
  stream?: string;
}

/** Rejects with a CaptureError whatever is wrong with the file, and with the signal's reason on a cancel. */
export async function openCapture(path: string, options: OpenOptions = {}): Promise<Capture> {
  options.signal?.throwIfAborted();
  const session = new Session({ targetFps: options.targetFps, maxFrames: maxCaptureFrames });
  try {
    const { format, steps, warnings, streams = [], stream } = await read(path, options, sinkOf(session));
    if (steps)
      await runInSlices(sliced(steps), () => nextTurn().then(() => options.signal?.throwIfAborted()));
    for (const message of [...warnings, ...lostThreadFrames(session)]) session.warnings.note(message);
    options.signal?.throwIfAborted();
    if (session.timeline.length === 0) {
      throw new CaptureError(
        ['The capture has no frames.', ...session.warnings.list(), 'Capture again while the game runs.'].join(
          ' ',
        ),
      );
    }
    options.onProgress?.(1);
    return { session, format, streams, stream };
  } catch (fault) {
    // A fault of the file system has its cause attached, and has named the file already.
    if (fault instanceof CaptureError && !fault.cause)
      throw new CaptureError(`Cannot open ${path}. ${fault.message}`);
    throw fault;
  }
}

function* sliced(steps: Iterable<void>): Sliced<void> {
  yield* steps;
}

function sinkOf(session: Session): Sink {
  return {
    apply(message) {
      session.apply(message);
      checkFrameCount(session.timeline.endIndex);
    },
    skipped: (reason) => session.warnings.skipped(reason),
  };
}

function lostThreadFrames({ threads }: Session): string[] {
  return [...threads]
    .filter(([, track]) => track.firstIndex > 0)
    .map(([name, track]) => `Left out the first ${plural(track.firstIndex, 'frame')} of the thread ${name}.`);
}

async function read(path: string, options: OpenOptions, sink: Sink): Promise<ReadResult> {
  let percent = 0;
  const source = decodeText(
    readBytes(path, (fraction) => {
      const now = Math.min(Math.floor(100 * fraction), 99);
      if (now > percent) options.onProgress?.((percent = now) / 100);
    }),
  );
  try {
    const { head, all } = await peek(source, maxHeadLength);
    const reader = readerFor(head.join(''), basename(path), options, sink);
    for await (const text of all) {
      options.signal?.throwIfAborted();
      reader.push(text);
    }
    return reader.finish();
  } finally {
    await source.return(undefined);
  }
}
