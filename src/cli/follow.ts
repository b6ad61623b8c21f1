import { stat } from 'node:fs/promises';
import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import type { Command } from 'commander';
import { CaptureError } from '../captures/error';
import { readGrowing } from '../captures/growingCapture';
import { growingBytes } from '../captures/input/growing';
import type { ReadOptions } from '../captures/reader';
import { plural } from '../frames/format';
import { CaptureServer } from './captureServer';
import { UsageError } from './exit';
import { addReadOptions } from './inputOptions';
import { parsePort } from './parsers';
import { stopSignal } from './signals';
import { printNote } from './terminal';

interface Options extends ReadOptions {
  port?: number;
}

export function addFollowCommand(program: Command): void {
  const command = program
    .command('follow')
    .description('serve a capture that is still being written, as a live game')
    .argument('<file>', 'a log of PresentMon, MangoHud or the like, or - for standard input')
    .option(
      '--port <port>',
      'the only port to serve on (default: the first free of 6327 to 6330)',
      parsePort,
    );
  addReadOptions(command).action(run);
}

async function run(path: string, options: Options): Promise<void> {
  const stop = new AbortController();
  const { signal } = stop;
  void stopSignal().then(() => stop.abort());
  const file = path === '-' ? undefined : await stat(path).catch(() => undefined);
  const pipe = path === '-' ? process.stdin : file?.isFIFO() ? createReadStream(path) : undefined;
  const name = path === '-' ? 'standard input' : basename(path);
  const warn = (message: string) => printNote(message, 'warning');
  const server = new CaptureServer({ name, port: options.port, mayWait: !pipe, signal, warn });
  const { port, error } = await server.hub.ready;
  if (error) throw new UsageError(error.message.replace('{ port }', '--port'));
  printNote(
    `Serving ${name} on port ${port}${pipe || file ? '' : ', once it exists'}. Press Ctrl+C to stop.`,
  );

  // The hub keeps no process alive, since it is usually a game's.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  try {
    do {
      const bytes = pipe ? pipedBytes(pipe, signal) : growingBytes(path, signal);
      await readGrowing(bytes, name, options, server).catch((fault: unknown) => {
        if (!(fault instanceof CaptureError) || fault.cause) throw fault;
        throw new CaptureError(`Cannot follow ${name}. ${fault.message}`);
      });
      server.endRun();
    } while (!pipe && !signal.aborted);
  } finally {
    await server.close();
    stop.abort();
    clearInterval(keepAlive);
  }
  if (pipe && server.frames === 0) throw new UsageError(`No frames came from ${name}.`);
  printNote(`Served ${plural(server.frames, 'frame')}.`);
}

async function* pipedBytes(pipe: Readable, signal: AbortSignal): AsyncGenerator<Buffer> {
  signal.addEventListener('abort', () => pipe.destroy());
  try {
    yield* pipe;
  } catch (fault) {
    if (!signal.aborted) throw fault;
  }
}
