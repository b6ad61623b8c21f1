import { type ClientOptions, type Game, StatsClient } from '../statsClient';
import { adviceFor } from './advice';
import type { GameSource, SourceListener } from './source';

export interface SearchOptions extends ClientOptions {
  /** The name in the hello of the game to follow. */
  game?: string;
}

/** Follows the newest game that is running, or else the first to start, and then no other. It ends when that leaves. */
export function findRunningGame(options: SearchOptions, listener: SourceListener): GameSource {
  const searchStartedAt = Date.now();
  let chosenPort: number | undefined;
  let hasFrames = false;
  let end: (failure: undefined) => void;
  const ended = new Promise<undefined>((resolve) => (end = resolve));
  const accepts = ({ port, hello }: Game) =>
    (chosenPort ?? port) === port && (options.game ?? hello.name) === hello.name;

  const client: StatsClient = new StatsClient(
    { ...options, retryMs: 100, accepts },
    {
      onMessage(message, line) {
        hasFrames ||= Array.isArray(message);
        // What starts after a game that began during the search is its helper, even before the game has drawn.
        const { port, hello } = client.game ?? {};
        if (hasFrames || (hello?.startedAt ?? 0) > searchStartedAt) chosenPort ??= port;
        listener.onMessage(message, line);
      },
      onSkip: (reason) => listener.onSkip(reason),
      onDisconnect: () => (hasFrames ? end(undefined) : (chosenPort = undefined)),
    },
  );
  listener.log(`Looking for a game on ${portsOf(client)}.`);
  return {
    ended,
    send: (message) => client.send(message),
    async stop() {
      client.flush();
      client.close();
      end(undefined);
    },
    whyNoFrames() {
      const whose = options.game === undefined ? '' : ` a game named ${options.game} on`;
      const why = [...client.problems.values()].join(' ') || adviceFor([]);
      return `No frames came from${whose} ${portsOf(client)}. ${why}`;
    },
  };
}

function portsOf({ host, ports }: StatsClient): string {
  return `${host}, port ${ports.join(', ')}`;
}
