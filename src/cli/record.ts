import type { Command } from 'commander';
import { isLoopback, socketHost } from '../../protocol/hosts';
import type { GameMessage } from '../../protocol/messages';
import { RecordingWriter } from '../captures/recordingWriter';
import { plural } from '../frames/format';
import { parseGamePort } from './parsers';
import { addSourceOptions, chooseSource, type SourceOptions } from './sourceOptions';
import { StreamTap } from './streamTap';
import { printNote } from './terminal';

/** Lines wait for the first frame, so that a game that draws none leaves no file, and replaces none. */
export const maxPreludeLength = 4 << 20;

interface RecordOptions extends SourceOptions {
  port?: number;
  host?: string;
  force?: boolean;
}

export function addRecordCommand(program: Command): void {
  const command = program
    .command('record')
    .description('write the frames of a game to a file, starting the game if a command or a URL is given')
    .usage('<out> [options] [-- command...]')
    .argument('<out>', 'a name that ends in .frames.ndjson')
    .argument('[command...]', 'starts the game; the recording ends with it')
    .option('--force', 'replace <out> if it exists')
    .option('--port <port>', 'the only port to look on (default: 6327 to 6330)', parseGamePort)
    .option('--host <host>', 'where to look (default: 127.0.0.1)');
  addSourceOptions(command).action(record);
}

async function record(path: string, command: string[], options: RecordOptions): Promise<void> {
  const { host, port } = options;
  const start = chooseSource(command, options, { host, ports: port ? [port] : undefined });
  const file = await RecordingWriter.create(path, options);
  /** The lines of the run so far, until its first frame. */
  let prelude: string | undefined = '';

  const write = (message: GameMessage, line = JSON.stringify(message)) => {
    const isHello = !Array.isArray(message) && message.type === 'hello';
    if (isHello) printNote(`Recording ${message.name}.`);
    if (prelude === undefined) file.write(line);
    else if (Array.isArray(message)) {
      file.write(prelude + line);
      prelude = undefined;
    } else if (isHello) prelude = line + '\n';
    else if (prelude.length < maxPreludeLength) prelude += line + '\n';
    else tap.warnings.skipped('too many messages came before the first frame');
  };

  const tap = new StreamTap({ ...options, isGameLocal: isLoopback(socketHost(host)), onMessage: write });
  try {
    await tap.run(start, file.failed);
  } finally {
    await file.close();
  }
  tap.conclude(`Recorded ${plural(tap.frames, 'frame')} to ${path}.`);
}
