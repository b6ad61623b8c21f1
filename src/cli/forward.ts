import { type Command, InvalidArgumentError } from 'commander';
import { maxGames } from '../forward/limits';
import { WatchedPorts } from '../forward/places';
import { Sender } from '../forward/sender';
import { Tallies } from '../forward/tallies';
import { plural } from '../frames/format';
import { UsageError } from './exit';
import { type LaunchedGame, launchGame } from '../launch/gameProcess';
import { otelSettings } from './otelSettings';
import { parseGamePort } from './parsers';
import { stopSignal } from './signals';
import { printNote } from './terminal';

interface ForwardFlags {
  otlp?: string;
  port?: number[];
  attribute?: Record<string, string>;
  sampling: boolean;
}

export function addForwardCommand(program: Command): void {
  program
    .command('forward')
    .description('send the frame times and hitches of every game on this machine to OpenTelemetry')
    .usage('--otlp <url> [options] [-- command...]')
    .argument('[command...]', 'starts the game; forwarding ends with it')
    .option('--otlp <url>', 'sends to <url>/v1/metrics (default: OTEL_EXPORTER_OTLP_ENDPOINT)')
    .option('--port <port...>', 'the only ports to look on (default: 6327 to 6330)', addPort)
    .option(
      '--attribute <key=value...>',
      'describes this machine or build, such as gpu=rtx4060',
      addAttribute,
    )
    .option('--no-sampling', 'do not ask for the stacks of late frames')
    .action(run);
}

function addPort(text: string, ports: number[] = []): number[] {
  return [...ports, parseGamePort(text)];
}

function addAttribute(text: string, attributes: Record<string, string> = {}): Record<string, string> {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError('Write it as key=value.');
  return { ...attributes, [key]: value };
}

async function run(command: string[], { otlp, port, attribute = {}, sampling }: ForwardFlags): Promise<void> {
  const { url, ...timing } = otelSettings(otlp);
  const where = url.origin + url.pathname;
  const stopped = stopSignal();
  const { OtlpEndpoint } = await import('../forward/otlp');
  const endpoint = new OtlpEndpoint(url.href, attribute, (message) => printNote(message, 'warning'));
  const tallies = new Tallies(() =>
    printNote(`There are over ${maxGames} games, so what one that has left had not sent is lost.`, 'warning'),
  );
  const places = new WatchedPorts(port, { tallies, sampling, log: printNote });
  const beforeSend = () => places.settle();
  const sender = new Sender(endpoint, tallies, { ...timing, where, beforeSend, log: printNote });
  let game: LaunchedGame | undefined;
  try {
    if (command.length > 0)
      game = await launchGame(command, await places.expect(), (message) => printNote(message, 'warning'));
    else {
      places.watch();
      printNote(`Looking for games on port ${places.ports.join(', ')}. Press Ctrl+C to stop.`);
    }
    await Promise.race([stopped, game?.exited ?? stopped]);
  } finally {
    await game?.stop();
    if (game) await places.lastFrames();
    await places.close();
    await sender.close();
    // The library has no way to cancel a request that an endpoint keeps open.
    setTimeout(() => process.exit(), 100).unref();
  }

  const unsent = tallies.frameCount - sender.sentFrames;
  const sent = `Sent ${plural(sender.sentFrames, 'frame')}`;
  printNote(unsent > 0 ? `${sent}, and lost ${plural(unsent, 'frame')}.` : `${sent} to ${where}.`);
  const gameFailure = await game?.exited;
  if (gameFailure) throw new UsageError(`The game ${gameFailure}.`);
  if (sender.sentFrames === 0)
    throw new UsageError(
      `Nothing was delivered: ${unsent > 0 ? `${where} took no frames` : 'no game sent any frames'}.`,
    );
}
