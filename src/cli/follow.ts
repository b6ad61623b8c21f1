import type { Command } from 'commander';
import { CaptureError } from '../captures/error';
import { readGrowing } from '../captures/growingCapture';
import type { ReadOptions } from '../captures/reader';
import { plural } from '../frames/format';
import { CaptureServer } from './captureServer';
import { UsageError } from './exit';
import { commandSource, type FollowedSource, sourceAt } from './followSources';
import { addReadOptions } from './inputOptions';
import { parsePort } from './parsers';
import { stopSignal } from './signals';
import { printNote } from './terminal';

interface FollowFlags extends ReadOptions {
  port?: number;
  command?: string;
}

export function addFollowCommand(program: Command): void {
  const command = program
    .command('follow')
    .description('serve a capture that is still being written, as a live game')
    .argument('[file]', 'a log of MangoHud or the like, a folder for its newest log, or - for standard input')
    .option('--command <line>', 'in place of a file: run a tool such as PresentMon, and read its output')
    .option(
      '--port <port>',
      'the only port to serve on (default: the first free of 6327 to 6330)',
      parsePort,
    );
  addReadOptions(command).action(run);
}

async function run(path: string | undefined, options: FollowFlags): Promise<void> {
  if ((path === undefined) === (options.command === undefined))
    throw new UsageError('Give one thing to follow: a file, a folder, - for standard input, or --command.');
  const stop = new AbortController();
  const { signal } = stop;
  void stopSignal().then(() => stop.abort());
  const source =
    path === undefined ? commandSource(options.command ?? '', signal) : await sourceAt(path, signal);
  const { kind, name } = source;
  const warn = (message: string) => printNote(message, 'warning');
  const server = new CaptureServer({ name, port: options.port, mayWait: kind !== 'pipe', signal, warn });
  const { port, error } = await server.hub.ready;
  if (error) throw new UsageError(error.message.replace('{ port }', '--port'));
  printNote(`Serving ${source.description} on port ${port}. Press Ctrl+C to stop.`);

  // The hub keeps no process alive, since it is usually a game's.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  try {
    await serve(source, server, options);
  } finally {
    await server.close();
    stop.abort();
    clearInterval(keepAlive);
  }
  if (kind === 'pipe' && server.frames === 0) throw new UsageError(`No frames came from ${name}.`);
  printNote(`Served ${plural(server.frames, 'frame')}.`);
}

async function serve(source: FollowedSource, server: CaptureServer, options: ReadOptions): Promise<void> {
  for await (const { name, bytes } of source.logs()) {
    if (source.kind === 'folder') printNote(`Following ${name}.`);
    try {
      await readGrowing(bytes, name, options, server);
    } catch (fault) {
      if (!(fault instanceof CaptureError)) throw fault;
      // A fault of the file system has its cause attached, and has named the file already.
      const message = fault.cause ? fault.message : `Cannot follow ${name}. ${fault.message}`;
      if (source.kind !== 'folder') throw new CaptureError(message);
      printNote(message, 'warning');
    } finally {
      void bytes.return(undefined).catch(() => {});
    }
    server.endRun();
  }
}
