import type { Socket } from 'node:net';
import { Definitions } from '../../protocol/definitions';
import { type GameMessage, protocolVersion, toLine, type ViewerMessage } from '../../protocol/messages';
import type { UnitOverrides } from '../frames/stream/plainUnits';
import { StreamReader } from '../frames/stream/streamReader';

/** A peer that says this much without one valid line is some other program. */
export const maxLinesBeforeGame = 100;

/** A flood is read in pieces, and for only so long at a time, so that the editor stays responsive. */
const pieceLength = 16_384;
const maxBusyMs = 6;

/** At most this much text waits to be sent to a game that does not read its socket. */
export const maxUnsentLength = 1 << 20;

const tickEveryMs = 100;

export interface PeerListener {
  /** The peer has sent a hello, for the first time or after a restart. */
  onGame(peer: Peer): void;
  onMessage(peer: Peer, message: GameMessage, line?: string): void;
  onSkip(peer: Peer, reason: string, line: string): void;
  /** `problem` is given if the peer was closed because its stream could not be read. */
  onClose(peer: Peer, problem?: string): void;
}

/** One connection to something that may turn out to be a game. */
export class Peer {
  /** What the game has declared. Absent until the peer counts as a game. */
  definitions?: Definitions;
  /** When the game says that it started, or else when it was found, in epoch ms. */
  startedAt = 0;
  /** The lines that were skipped before the peer counted as a game. */
  readonly earlySkips: [reason: string, line: string][] = [];
  private readonly reader: StreamReader;
  /** Runs while the reader holds messages, in case the game falls silent. */
  private ticker?: NodeJS.Timeout;
  private greeted = false;
  private resting = false;
  private problem?: string;

  constructor(
    private readonly socket: Socket,
    readonly port: number,
    units: UnitOverrides,
    private readonly listener: PeerListener,
  ) {
    this.reader = new StreamReader(
      {
        onMessage: (message, line) => this.onMessage(message, line),
        onSkip: (reason, line) => this.onSkip(reason, line),
        onUnsupported: (explanation) => this.giveUp(explanation),
      },
      units,
    );
    socket.setNoDelay().setKeepAlive(true, 5000).setEncoding('utf8');
    socket.on('readable', () => this.resting || this.read());
    socket.on('error', () => socket.destroy());
    socket.once('close', () => this.onClose());
  }

  /** Sends nothing to a peer that has sent no hello, since it may never read. */
  send(message: ViewerMessage): boolean {
    const canSend = this.greeted && this.socket.writable && this.socket.writableLength < maxUnsentLength;
    if (!canSend) return false;
    // A second write to a game that has exited fails, and takes its unread frames with it. One write does not.
    this.socket.cork();
    this.socket.write(toLine(message));
    process.nextTick(() => this.socket.uncork());
    return true;
  }

  /** Passes on the frames of a plain stream that wait for more to come. */
  flush(): void {
    this.reader.settle();
  }

  close(): void {
    this.socket.destroy();
  }

  private read(): void {
    const startMs = performance.now();
    this.resting = false;
    for (let nowMs = startMs; !this.problem; nowMs = performance.now()) {
      if (nowMs - startMs > maxBusyMs) break;
      if (!this.readPiece(nowMs)) break;
    }
    // A socket can report more data many times in one turn of the event loop, so after a long read the rest waits a turn.
    if (this.problem || performance.now() - startMs < 1) return;
    this.resting = true;
    setImmediate(() => this.read());
  }

  private readPiece(nowMs: number): boolean {
    const { socket, reader } = this;
    const text = socket.read(Math.min(socket.readableLength, pieceLength) || undefined) as string | null;
    if (!text) return false;
    reader.push(text, nowMs);
    if (reader.isWaiting && !socket.destroyed)
      this.ticker ??= setInterval(() => this.tick(), tickEveryMs).unref();
    return true;
  }

  private tick(): void {
    if (!this.reader.isWaiting) {
      clearInterval(this.ticker);
      this.ticker = undefined;
    }
    // After a stall, timers run before sockets are read, and silence would be judged too soon.
    setImmediate(() => this.resting || this.socket.destroyed || this.reader.tick(performance.now()));
  }

  private onMessage(message: GameMessage, line?: string): void {
    if (this.problem) return;
    if (!Array.isArray(message) && message.type === 'hello') {
      this.definitions = new Definitions(message);
      this.startedAt = message.startedAt ?? Date.now();
      if (line !== undefined && !this.greeted) {
        this.greeted = true;
        this.send({ type: 'hello', protocol: protocolVersion });
      }
      return this.listener.onGame(this);
    }
    if (!Array.isArray(message)) this.definitions?.learn(message);
    this.listener.onMessage(this, message, line);
  }

  private onSkip(reason: string, line: string): void {
    if (this.definitions) return this.listener.onSkip(this, reason, line);
    if (this.problem || this.earlySkips.push([reason, line.slice(0, 200)]) < maxLinesBeforeGame) return;
    // A plain stream may be among the junk, waiting for its units.
    this.flush();
    if (!this.definitions) this.giveUp(this.notAGame());
  }

  private giveUp(problem: string): void {
    this.problem = problem;
    this.close();
  }

  private onClose(): void {
    clearInterval(this.ticker);
    // A reset closes the socket with text still in its buffer.
    while (!this.problem && this.readPiece(performance.now()));
    if (!this.problem) this.reader.end();
    const isStranger = !this.definitions && this.earlySkips.length > 0;
    this.listener.onClose(this, this.problem ?? (isStranger ? this.notAGame() : undefined));
  }

  private notAGame(): string {
    return `The program on port ${this.port} does not send frames.`;
  }
}
