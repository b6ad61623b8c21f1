import type { Socket } from 'node:net';
import { Definitions } from '../../sdk/src/protocol/definitions';
import {
  type GameMessage,
  protocolVersion,
  toLine,
  type ViewerMessage,
} from '../../sdk/src/protocol/messages';
import type { UnitOverrides } from '../frames/plainUnits';
import { StreamReader } from '../frames/streamReader';

/** A peer that says this much without one valid line is some other program. */
export const maxLinesBeforeGame = 100;

/** A flood is read in pieces, and for only so long at a time, so that the editor stays responsive. */
const pieceLength = 16_384;
const maxBusyMs = 6;

/** What may wait to be sent to a game that does not read. */
export const maxUnsentLength = 1 << 20;

const tickEveryMs = 100;

export interface PeerListener {
  /** It has sent a hello, for the first time or as a restart. */
  onGame(peer: Peer): void;
  onMessage(peer: Peer, message: GameMessage, line?: string): void;
  onSkip(peer: Peer, reason: string, line: string): void;
  /** `problem` says why it could not be read, if it could not. */
  onClose(peer: Peer, problem?: string): void;
}

/** One connection to something that may turn out to be a game. */
export class Peer {
  /** Absent until it counts as a game. */
  definitions?: Definitions;
  /** Epoch ms: by the game's own word, or else when it was found. */
  startedAt = 0;
  /** Lines skipped before it counted as a game. */
  readonly earlySkips: [reason: string, line: string][] = [];
  private readonly reader: StreamReader;
  private readonly ticker: NodeJS.Timeout;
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
    this.ticker = setInterval(() => this.reader.tick(performance.now()), tickEveryMs).unref();
    socket.setNoDelay().setKeepAlive(true, 5000).setEncoding('utf8');
    socket.on('readable', () => this.resting || this.read());
    socket.on('error', () => socket.destroy());
    socket.once('close', () => this.onClose());
  }

  /** Sends nothing to a peer that has sent no hello, since it may never read. */
  send(message: ViewerMessage): boolean {
    const canSend = this.greeted && this.socket.writable && this.socket.writableLength < maxUnsentLength;
    if (canSend) this.socket.write(toLine(message));
    return canSend;
  }

  close(): void {
    this.socket.destroy();
  }

  private read(): void {
    const startMs = performance.now();
    this.resting = false;
    for (let nowMs = startMs; !this.problem; nowMs = performance.now()) {
      if (nowMs - startMs > maxBusyMs) break;
      const text = (this.socket.read(Math.min(this.socket.readableLength, pieceLength) || undefined) ??
        '') as string;
      if (!text) break;
      this.reader.push(text, nowMs);
    }
    // The socket may offer more many times in one turn of the event loop; the next piece waits for the next turn.
    if (this.problem || performance.now() - startMs < 1) return;
    this.resting = true;
    setImmediate(() => this.read());
  }

  private onMessage(message: GameMessage, line?: string): void {
    if (this.problem) return;
    if (!Array.isArray(message) && message.type === 'hello') {
      this.definitions = new Definitions(message);
      this.startedAt = message.startedAt ?? Date.now();
      clearInterval(this.ticker);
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
    this.reader.settle();
    if (!this.definitions) this.giveUp(this.notAGame());
  }

  private giveUp(problem: string): void {
    this.problem = problem;
    this.close();
  }

  private onClose(): void {
    clearInterval(this.ticker);
    if (!this.problem) this.reader.end();
    const isStranger = !this.definitions && this.earlySkips.length > 0;
    this.listener.onClose(this, this.problem ?? (isStranger ? this.notAGame() : undefined));
  }

  private notAGame(): string {
    return `The program on port ${this.port} does not send frames.`;
  }
}
