import { setTimeout as sleep } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { toNs } from '../core/trackTimer';
import { freezeAfterMs } from '../../../protocol/limits';
import { type Hello, type Notice, protocolVersion, toLine } from '../../../protocol/messages';
import { type PageEvidence, type RelayMessage, sendOverdueMs } from '../../../protocol/page';
import { BadLine, isFields, parseGameLine, parseJson, parseNotice } from '../../../protocol/parse';
import { Hub, type HubGame } from '../server/hub';
import { recorderPort } from '../server/listen';
import { linesOfBatch } from './batch';
import { EvidenceReader } from './evidence';

export interface PageOptions {
  port?: number;
  root: string;
  /** Turns a URL as the page knows it into one that a viewer on this machine can read. */
  localUrl(url: string): string;
  log(message: string, isProblem: boolean): void;
}

/** Commands wait here for a page that is stuck. */
const maxUnsentBytes = 1 << 20;

const freezeCheckEveryMs = 250;
const closeGraceMs = 1000;

/** A page that has been reloaded can arrive before its former self has given up the port. */
const portRetryMs = 100;
const quietPortAttempts = 10;

/** One page, served as one game. Each line is parsed and written anew, so only the protocol gets through. */
export class Page {
  readonly closed: Promise<void>;
  private opening?: Promise<void>;
  private hub?: Hub;
  private readonly evidence = new EvidenceReader((url) => this.options.localUrl(url));
  private audience = { on: false, isWatched: false };
  /** Counted, not timed, so that a relay which was itself held up does not blame the page. */
  private silentChecks = 0;
  private heardMs = 0;
  /** When the frame under way began, on the page's clock; absent during a pause. */
  private frameStartNs?: number;
  /** The state of a freeze that no frame has followed yet. */
  private freeze?: 'lasting' | 'over';

  private readonly game: HubGame = {
    onCommand: (command) => this.tell(command),
    onAudience: ({ wantsSamples: on, viewerCount }) => {
      const isWatched = viewerCount > 0;
      if (on === this.audience.on && isWatched === this.audience.isWatched) return;
      this.audience = { on, isWatched };
      this.evidence.setSampling(on);
      this.tellAudience();
    },
  };

  constructor(
    private readonly socket: WebSocket,
    private readonly options: PageOptions,
  ) {
    const timer = setInterval(() => this.checkForFreeze(), freezeCheckEveryMs).unref();
    socket.on('message', (data: Buffer) => this.read(data.toString()));
    socket.on('error', (error) => options.log(`A page was disconnected: ${error.message}.`, true));
    this.closed = new Promise((resolve) => socket.once('close', resolve)).then(async () => {
      clearInterval(timer);
      await this.opening;
      this.evidence.setSampling(false);
      this.sendEvidence();
      // The run does not end in a freeze that was over.
      if (this.freeze === 'over') this.hub?.send({ type: 'pause' });
      await this.hub?.close(closeGraceMs);
    });
  }

  private read(text: string): void {
    this.heardMs = performance.now();
    this.silentChecks = 0;
    this.freeze &&= 'over';
    const message = text && parseJson(text);
    if (isFields(message)) {
      if (message.type === 'hello') this.onHello(parseNotice(text));
      else if (message.type === 'batch') this.onLines(linesOfBatch(message));
      else this.evidence.add(message as PageEvidence);
    }
    this.sendEvidence();
    if (this.evidence.takeTraceRequest(this.heardMs)) this.tellAudience();
  }

  private sendEvidence(): void {
    for (const notice of this.evidence.takeNotices()) this.hub?.send(notice);
  }

  private onLines(lines: string[]): void {
    let frames: string[] = [];
    const sendFrames = () => {
      if (frames.length) this.hub?.sendFrames(frames.join(''), frames.length);
      frames = [];
    };
    for (const message of lines.map(parseGameLine)) {
      if (Array.isArray(message)) {
        this.evidence.addFrame(message);
        this.frameStartNs = message[0] + message[1];
        this.freeze = undefined;
        frames.push(toLine(message));
      } else if (message && !(message instanceof BadLine) && message.type !== 'hello') {
        sendFrames();
        this.onNotice(message);
      }
    }
    sendFrames();
  }

  private onNotice(notice: Notice): void {
    if (notice.type === 'pause') this.frameStartNs = undefined;
    if (notice.type === 'zone') notice.site.url = this.options.localUrl(notice.site.url);
    this.hub?.send(notice);
  }

  private onHello(notice: Notice | undefined): void {
    if (notice?.type !== 'hello') return;
    const { root } = this.options;
    const hello: Hello = { ...notice, protocol: protocolVersion, unit: 'ns', root, sampling: true };
    this.evidence.restart(hello.targetFps);
    this.frameStartNs = undefined;
    this.opening ??= this.open(hello);
    if (!this.hub) return;
    this.hub.send(hello);
    this.start();
  }

  private start(): void {
    this.tell({ type: 'start' });
    this.tellAudience();
  }

  /** While samples are wanted, this also asks for the trace so far. */
  private tellAudience(): void {
    this.tell({ type: 'sample', ...this.audience });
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
        return this.start();
      }
      await sleep(portRetryMs);
    }
  }

  /** A page says something several times a second unless its thread is held, but may hold frames back a little. */
  private checkForFreeze(): void {
    const silentMs = this.silentChecks++ * freezeCheckEveryMs - sendOverdueMs;
    if (this.frameStartNs === undefined || silentMs < Math.max(freezeAfterMs, this.evidence.pace.hitchMs))
      return;
    this.freeze = 'lasting';
    const duration = toNs(performance.now() - this.heardMs);
    this.hub?.send({ type: 'freeze', when: this.frameStartNs, duration });
  }

  private tell(message: RelayMessage): boolean {
    const hasRoom = this.socket.bufferedAmount < maxUnsentBytes;
    if (hasRoom) this.socket.send(JSON.stringify(message));
    return hasRoom;
  }
}
