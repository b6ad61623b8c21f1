import { setTimeout as sleep } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { type Hello, toLine } from '../../../protocol/messages';
import type { RelayMessage } from '../../../protocol/page';
import { Hub, type HubGame } from '../server/hub';
import { recorderPort } from '../server/listen';
import { PageReader, type PageReaderHost } from './pageReader';

export interface ServedPageOptions extends Pick<PageReaderHost, 'root' | 'localUrl'> {
  port?: number;
  log(message: string, isProblem: boolean): void;
}

/** Commands wait here for a page that is stuck. */
const maxUnsentBytes = 1 << 20;

const closeGraceMs = 1000;

/** A page that has been reloaded can arrive before its former self has given up the port. */
const portRetryMs = 100;
const quietPortAttempts = 10;

/** The page at the other end of one WebSocket, served to viewers as one game. */
export class ServedPage {
  readonly closed: Promise<void>;
  private readonly reader: PageReader;
  private opening?: Promise<void>;
  private hub?: Hub;

  private readonly game: HubGame = {
    onCommand: (command) => this.tell(command),
    onAudience: ({ wantsSamples, viewerCount }) =>
      this.reader.setAudience({ wantsSamples, isWatched: viewerCount > 0 }),
  };

  constructor(
    private readonly socket: WebSocket,
    private readonly options: ServedPageOptions,
  ) {
    this.reader = new PageReader({
      root: options.root,
      localUrl: (url) => options.localUrl(url),
      tell: (message) => void this.tell(message),
      onHello: (hello) => this.onHello(hello),
      onFrames: (frames) => this.hub?.sendFrames(frames.map(toLine).join(''), frames.length),
      onNotice: (notice) => this.hub?.send(notice),
    });
    socket.on('message', (data: Buffer) => this.reader.read(data.toString()));
    socket.on('error', (error) => options.log(`A page was disconnected: ${error.message}.`, true));
    this.closed = new Promise((resolve) => socket.once('close', resolve)).then(async () => {
      await this.opening;
      this.reader.close();
      await this.hub?.close(closeGraceMs);
    });
  }

  private onHello(hello: Hello): void {
    this.opening ??= this.open(hello);
    if (!this.hub) return;
    this.hub.send(hello);
    this.reader.start();
  }

  /** Waits for a port for as long as the page stays. */
  private async open(hello: Hello): Promise<void> {
    const options = { hello, port: this.options.port, recorderPort: recorderPort() };
    for (let attempt = 1; this.socket.readyState === this.socket.OPEN; attempt++) {
      const hub = new Hub(options, this.game);
      const { port, error } = await hub.ready;
      // A recorder is served over a connection of its own, and needs no port.
      const isServed = !error || !!options.recorderPort;
      if (isServed || attempt === quietPortAttempts) {
        this.tell({ type: 'ready', port, message: error?.message });
        this.options.log(
          error
            ? `${hello.name}: ${error.message} The page is waiting for a port.`
            : `Serving ${hello.name} on port ${port}.`,
          !!error,
        );
      }
      if (isServed) {
        this.hub = hub;
        return this.reader.start();
      }
      await sleep(portRetryMs);
    }
  }

  private tell(message: RelayMessage): boolean {
    const hasRoom = this.socket.bufferedAmount < maxUnsentBytes;
    if (hasRoom) this.socket.send(JSON.stringify(message));
    return hasRoom;
  }
}
