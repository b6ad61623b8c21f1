import { type Command, Option } from 'commander';
import { RecordingWriter } from '../captures/recordingWriter';
import { plural } from '../frames/format';
import type { UnitOverrides } from '../frames/stream/plainUnits';
import { units } from '../frames/units';
import { StreamTap } from './streamTap';
import { UsageError } from './exit';
import { type LaunchedGame, launchGame } from './launch';
import { parseGamePort, parsePositive } from './parsers';
import { stopSignal } from './signals';
import { printNote } from './terminal';

interface Options extends UnitOverrides {
  port?: number;
  host?: string;
  seconds?: number;
  wait: number;
  sampling: boolean;
  force?: boolean;
}

export function addRecordCommand(program: Command): void {
  program
    .command('record')
    .description('write the frames of a game to a file, starting the game if a command is given')
    .usage('<out> [options] [-- command...]')
    .argument('<out>', 'a name that ends in .frames.ndjson')
    .argument('[command...]', 'starts the game; the recording ends with it')
    .option('--port <port>', 'the only port to look on (default: 6327 to 6330)', parseGamePort)
    .option('--host <host>', 'where to look (default: 127.0.0.1)')
    .option('--seconds <seconds>', 'stop this long after the first frame', parsePositive)
    .option('--wait <seconds>', 'give up if no frame comes in this time', parsePositive, 120)
    .option('--no-sampling', 'do not ask for the stacks of late frames')
    .option('--force', 'replace <out> if it exists')
    .addOption(new Option('--when-unit <unit>', "the unit of a plain stream's start times").choices(units))
    .addOption(new Option('--duration-unit <unit>', "the unit of a plain stream's durations").choices(units))
    .action(run);
}

async function run(path: string, command: string[], options: Options): Promise<void> {
  const file = await RecordingWriter.create(path, options);
  const ports = options.port ? [options.port] : undefined;
  const tap = new StreamTap({ ...options, ports, write: (line) => file.write(line), log: printNote });
  const signalled = stopSignal();
  let game: LaunchedGame | undefined;
  try {
    if (command.length > 0) game = await launchGame(command, await tap.expectGame());
    else tap.findGame();
    const gameEnded = game?.exited.then(() => tap.lastFrames());
    await Promise.race([gameEnded ?? tap.gameLeft, tap.timeIsUp, file.failed, signalled]);
  } finally {
    await tap.close();
    await game?.stop();
    await file.close();
  }

  for (const warning of tap.warnings.list()) printNote(warning, 'warning');
  if (tap.frames > 0) printNote(`Recorded ${plural(tap.frames, 'frame')} to ${path}.`);
  const gameFailure = await game?.exited;
  if (gameFailure) throw new UsageError(`The game ${gameFailure}.`);
  if (tap.frames === 0) {
    throw new UsageError(
      `No frames came from ${tap.where}. Check that the game calls startStatsServer() and frame().`,
    );
  }
}
