import { setTimeout as delay } from 'node:timers/promises';
import { readerFor } from './detect';
import { CaptureError } from './error';
import { CapFrameXReader } from './formats/capFrameX';
import { isGzip } from './input/bytes';
import { peek } from './input/peek';
import { decodeText } from './input/text';
import { maxHeadLength } from './limits';
import type { Reader, ReadOptions, Sink } from './reader';

/** Formats and units are told from the first rows. A slow writer is given this long to write more than the fewest. */
const headWaitMs = 1500;
const minHeadLines = 12;

/** Fewer lines than this in no known format may be a title, with the header still to come. */
const minLinesToRefuse = 120;

export interface GrowingSink extends Sink {
  /** Awaited after each piece, so that a sink can slow the reading down. */
  drained(): Promise<void>;
}

/** Reads a capture as it is written, with the readers that open files, until `bytes` end. */
export async function readGrowing(
  bytes: AsyncGenerator<Buffer>,
  fileName: string,
  options: ReadOptions,
  sink: GrowingSink,
): Promise<void> {
  const { head, all } = await peek(bytes, 2);
  if (isGzip(head)) throw notFollowable('A compressed file');
  const source = decodeText(all);
  const open = (text: string) => readerFor(text, fileName, { ...options, growing: true }, sink);
  const started = await start(source, open);
  if (!started) return;
  const { reader } = started;
  if (reader instanceof CapFrameXReader) throw notFollowable('A JSON document');
  reader.push(started.text);
  await sink.drained();
  for (let next = await started.next; !next.done; next = await source.next()) {
    reader.push(next.value);
    await sink.drained();
  }
  for (const message of reader.finish().warnings) sink.apply({ type: 'warning', message });
}

/** Reads until the format shows. Gives nothing for a source that ends empty. */
async function start(source: AsyncGenerator<string>, open: (head: string) => Reader) {
  let text = '';
  let next = source.next();
  let patience: Promise<void> | undefined;
  for (let isOverdue = false; text.length < maxHeadLength;) {
    const piece = await (patience && !isOverdue ? Promise.race([next, patience]) : next);
    if (piece?.done) break;
    if (piece) [text, next] = [text + piece.value, source.next()];
    else isOverdue = true;
    patience ??= delay(headWaitMs, undefined, { ref: false });
    const lines = isOverdue ? text.split('\n').length - 1 : 0;
    if (lines < minHeadLines) continue;
    try {
      return { reader: open(text.slice(0, text.lastIndexOf('\n') + 1)), text, next };
    } catch (fault) {
      if (lines >= minLinesToRefuse) throw fault;
    }
  }
  // Its caller hears of a fault when it awaits this.
  next.catch(() => {});
  return text.trim() ? { reader: open(text), text, next } : undefined;
}

function notFollowable(what: string): CaptureError {
  return new CaptureError(`${what} cannot be followed. Open it once it has been written.`);
}
