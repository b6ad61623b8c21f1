import { setTimeout as delay } from 'node:timers/promises';
import { socketHost } from '../../protocol/hosts';
import { defaultPorts, recorderPortVariable, type ViewerMessage } from '../../protocol/messages';
import { isListening } from '../client/isListening';
import { type Game, StatsClient } from '../statsClient';
import { adviceFor } from './advice';
import { Callers } from './callers';
import { type LaunchedGame, launchGame } from './gameProcess';
import type { SearchOptions } from './runningGame';
import type { GameSource, SourceListener } from './source';

/** A game that cannot be told where we wait is looked for this often, to miss little. */
const eagerRetryMs = 5;

/** What a game that has exited sent last is in the socket already, and takes no longer than this to read. */
const lastFramesMs = 2000;

export interface CommandOptions extends SearchOptions {
  /** Variables to add to the game's environment. */
  env?: Record<string, string>;
}

/**
 * Starts a command, and follows the game that it is or starts. The SDK connects by itself before its first frame.
 * Any other game is looked for on the ports that were free before the command started.
 */
export async function startCommand(
  command: readonly string[],
  options: CommandOptions,
  listener: SourceListener,
): Promise<GameSource> {
  const source = new CommandSource(command, options, listener);
  try {
    await source.start();
  } catch (fault) {
    await source.stop();
    throw fault;
  }
  return source;
}

class CommandSource implements GameSource {
  ended!: Promise<string | undefined>;
  private process?: LaunchedGame;
  private readonly callers: Callers;
  /** Looks on the ports, until a program connects by itself. */
  private search?: StatsClient;
  /** The port of the first game that the search found. Whatever starts beside that game is its helper. */
  private foundPort?: number;
  private onSilence?: () => void;
  private onStopped?: () => void;

  constructor(
    private readonly command: readonly string[],
    private readonly options: CommandOptions,
    private readonly listener: SourceListener,
  ) {
    const onChange = () => {
      this.search?.close();
      this.checkForSilence();
    };
    this.callers = new Callers({ game: options.game, rootPid: () => this.process?.pid, onChange }, listener);
  }

  async start(): Promise<void> {
    const { host, ports = defaultPorts } = this.options;
    const inUse = await Promise.all(ports.map((port) => isListening(socketHost(host), port)));
    const env = { ...this.options.env, [recorderPortVariable]: String(await this.callers.listen()) };
    this.process = await launchGame(this.command, env, (message) => this.listener.log(message, true));
    this.search = this.searchOn(ports.filter((_, at) => !inUse[at]));
    // A game that cannot be ended, as one that runs as another user, must not hold us for ever.
    const stopped = new Promise<undefined>((resolve) => (this.onStopped = () => resolve(undefined)));
    this.ended = Promise.race([this.process.exited, stopped]).then(async (failure) => {
      await this.lastFrames();
      return failure && `The game ${failure}.`;
    });
  }

  send(message: ViewerMessage): boolean {
    return this.callers.send(message) || !!this.search?.send(message);
  }

  async stop(): Promise<void> {
    this.search?.flush();
    this.search?.close();
    this.callers.close();
    this.checkForSilence();
    await this.process?.stop();
    this.onStopped?.();
  }

  whyNoFrames(): string {
    const { game } = this.options;
    const others = [...this.callers.passedOver].join(', ');
    const why = [...(this.search?.problems.values() ?? []), adviceFor(this.command)];
    if (others) why.push(`The command also started ${others}, which --game can choose.`);
    return `No frames came from ${game ?? this.command[0]}. ${why.join(' ')}`;
  }

  private searchOn(ports: number[]): StatsClient {
    const { options, listener } = this;
    // A game that uses the SDK and did not connect by itself is someone else's, unless its port was named.
    const accepts = ({ port, hello }: Game) =>
      (this.foundPort ?? port) === port &&
      (options.game ?? hello.name) === hello.name &&
      (!!options.ports || hello.sampling === undefined);
    return new StatsClient(
      { ...options, ports, retryMs: eagerRetryMs, accepts },
      {
        onMessage: (message, line) => {
          this.foundPort ??= this.search?.game?.port;
          listener.onMessage(message, line);
        },
        onSkip: (reason) => listener.onSkip(reason),
        onDisconnect: () => (this.foundPort = undefined),
        onChange: () => this.checkForSilence(),
      },
    );
  }

  /** Resolves once a game that has exited has been read to its end. */
  private async lastFrames(): Promise<void> {
    // A game can exit before its connection has even been accepted.
    await delay(4 * eagerRetryMs);
    const silence = new Promise<void>((resolve) => (this.onSilence = resolve));
    this.checkForSilence();
    const timer = setTimeout(() => this.onSilence?.(), lastFramesMs);
    await silence;
    clearTimeout(timer);
  }

  private checkForSilence(): void {
    if (!this.callers.mayHearMore && !this.search?.hasPeers) this.onSilence?.();
  }
}
