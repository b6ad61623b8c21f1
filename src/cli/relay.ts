import { resolve } from 'node:path';
import type { Command } from 'commander';
import { defaultRelayPort } from '../../protocol/messages';
import { startRelay } from '../../sdk/src/relay/index';
import { UsageError } from './exit';
import { parsePort } from './parsers';
import { stopSignal } from './signals';
import { printNote } from './terminal';

interface RelayFlags {
  port?: number;
  listen: number;
  origin?: string[];
  root?: string;
}

export function addRelayCommand(program: Command): void {
  program
    .command('relay')
    .description("take a browser game's frames over a WebSocket, and serve them to viewers")
    .option(
      '--port <port>',
      'the only port to serve viewers on (default: the first free of 6327 to 6330)',
      parsePort,
    )
    .option('--listen <port>', 'the port that pages connect to', parsePort, defaultRelayPort)
    .option('--origin <origin...>', 'also accept pages from these origins, such as https://game.example')
    .option('--root <folder>', "where the paths of the page's URLs start (default: this folder)")
    .action(run);
}

async function run({ origin, root, ...ports }: RelayFlags): Promise<void> {
  const log = (message: string, isProblem: boolean) => printNote(message, isProblem ? 'warning' : undefined);
  const relay = startRelay({ ...ports, origins: origin, root: root && resolve(root), log });
  const { port, error } = await relay.ready;
  if (error) throw new UsageError(error.message);
  printNote(`Waiting for pages on ws://127.0.0.1:${port}. Press Ctrl+C to stop.`);
  await stopSignal();
  await relay.close();
}
