import { type GameMessage, type Hello, toLine } from '../../protocol/messages';
import { Hub, type HubGame } from '../../sdk/src/server/hub';
import { UsageError } from './exit';
import { printNote } from './terminal';

/** How long viewers have to read the last frames. */
const closeMs = 2000;

/** Serves the stream of a source to viewers, as a game would, for `frame-stats run`. */
export class LiveServer {
  /** Resolves if there is no port to serve on. `close` then throws the reason. */
  readonly failed: Promise<void>;
  private onFailed!: () => void;
  private hub?: Hub;

  constructor(
    private readonly options: { port?: number; sampling: boolean },
    private readonly game: HubGame,
  ) {
    this.failed = new Promise((resolve) => (this.onFailed = resolve));
  }

  pass(message: GameMessage): void {
    if (Array.isArray(message)) this.hub?.sendFrames(toLine(message), 1);
    else if (message.type === 'hello') this.beginRun(message);
    else this.hub?.send(message);
  }

  async close(): Promise<void> {
    await this.hub?.close(closeMs);
    const error = (await this.hub?.ready)?.error;
    if (error) throw new UsageError(error.message.replace('{ port }', '--port'));
  }

  private beginRun(gameHello: Hello): void {
    // A game may serve itself too. A viewer follows the newest, which must be this stream, since it can say more.
    const startedAt = (gameHello.startedAt ?? Date.now()) + 1;
    const sampling = gameHello.sampling && this.options.sampling;
    const hello = {
      ...gameHello,
      startedAt,
      sampling,
      allocations: sampling && gameHello.allocations,
      checked: true,
    };
    if (this.hub) return this.hub.send(hello);
    // The port is taken no sooner than this, so that the game has had its own choice.
    this.hub = new Hub({ hello, port: this.options.port }, this.game);
    void this.hub.ready.then(({ port, error }) =>
      error ? this.onFailed() : printNote(`Serving ${hello.name} on port ${port}. Press Ctrl+C to stop.`),
    );
  }
}
