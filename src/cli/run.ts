import type { Command } from 'commander';
import { loopback } from '../../protocol/hosts';
import { isListening } from '../client/isListening';
import { plural } from '../frames/format';
import { UsageError } from './exit';
import { LiveServer } from './liveServer';
import { parsePort } from './parsers';
import { addSourceOptions, chooseSource, isPage, type SourceOptions } from './sourceOptions';
import { StreamTap } from './streamTap';

interface RunOptions extends SourceOptions {
  port?: number;
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('start a game or a page, and serve its frames live to the editor')
    .usage('[options] [-- command...]')
    .argument('[command...]', 'starts the game; serving ends with it')
    .option(
      '--port <port>',
      'the only port to serve on (default: the first free of 6327 to 6330)',
      parsePort,
    );
  addSourceOptions(command).action(run);
}

async function run(command: string[], options: RunOptions): Promise<void> {
  if (command.length === 0 && !isPage(options))
    throw new UsageError('Say what to run: --url URL, --attach PORT, or a command after "--".');
  const start = chooseSource(command, options);
  const { port } = options;
  if (port && (await isListening(loopback, port)))
    throw new UsageError(`Port ${port} is in use. Close the other program, or pass another --port.`);

  const tap = new StreamTap({ ...options, isGameLocal: true, onMessage: (message) => server.pass(message) });
  const server: LiveServer = new LiveServer(options, {
    onCommand: (request) => tap.send(request),
    onAudience: (hub) => tap.wantAllocations(hub.wantsAllocations),
  });
  await tap.run(start, server.failed);
  await server.close();
  tap.conclude(`Served ${plural(tap.frames, 'frame')}.`);
}
