import { connect, type Socket } from 'node:net';
import { socketHost } from '../protocol/hosts';
import {
  defaultPorts,
  type GameMessage,
  type Hello,
  type Notice,
  type ViewerMessage,
} from '../protocol/messages';
import { Peer, type PeerListener } from './client/peer';
import type { UnitOverrides } from './frames/stream/plainUnits';

export interface ClientOptions extends UnitOverrides {
  /** Default `127.0.0.1`. */
  host?: string;
  /** Default 6327 to 6330. */
  ports?: readonly number[];
  /** How often a closed port is tried. */
  retryMs?: number;
  /** Whether someone is waiting for a game. If not, and none has been seen, the search is slower. Default true. */
  isAwaited?(): boolean;
  /** A game for which this returns false is neither listed nor followed. */
  accepts?(game: Game): boolean;
}

export interface Game {
  port: number;
  hello: Hello;
}

export interface GameListener {
  onMessage(message: GameMessage, line?: string): void;
  onSkip(reason: string, line: string): void;
  onDisconnect(): void;
}

/** The connection to one game, for sending it requests. */
export interface PeerLink {
  readonly port: number;
  /** False if the game does not listen. */
  send(message: ViewerMessage): boolean;
}

/** As a `GameListener`, it gets the stream of the followed game, which begins with a hello whenever that changes. */
export interface ClientListener extends Partial<GameListener> {
  /** Called for each game that connects. What it returns gets that game's whole stream, followed or not. */
  onFound?(link: PeerLink): GameListener;
  /** The games, the peers or the problems have changed. */
  onChange?(): void;
  log?(message: string): void;
}

const idleRetryMs = 750;

/** Most windows of an editor never see a game. */
const unawaitedRetryMs = 2000;

/** A game takes the first free port, so the ports after a free one are tried in only one scan of this many. */
const unlikelyPortScans = 4;

/** A game that has just left is probably restarting, so its first frames are worth some haste. */
const hurry = { retryMs: 100, forMs: 5000 };

/** A port that holds some other program is tried only this often. */
const problemRetryMs = 3000;
const connectTimeoutMs = 3000;

/** Watches ports for games, and passes on the stream of one: the chosen one, or else the newest. */
export class StatsClient {
  readonly host: string;
  readonly ports: readonly number[];
  /** Why a port's program cannot be read, by port. */
  readonly problems = new Map<number, string>();
  private readonly peers = new Set<Peer>();
  private readonly streams = new Map<Peer, GameListener>();
  private readonly attempts = new Map<number, Socket>();
  private readonly retryAtMs = new Map<number, number>();
  private readonly portsOfGames = new Set<number>();
  private scans = 0;
  private followed?: Peer;
  private chosen?: Peer;
  private timer?: NodeJS.Timeout;
  private hurryUntilMs = 0;

  private readonly peerListener: PeerListener = {
    onGame: (peer) => this.onGame(peer),
    onMessage: (peer, message, line) => {
      this.streams.get(peer)?.onMessage(message, line);
      if (peer === this.followed) this.listener.onMessage?.(message, line);
    },
    onSkip: (peer, reason, line) => {
      this.streams.get(peer)?.onSkip(reason, line);
      if (peer === this.followed) this.listener.onSkip?.(reason, line);
    },
    onClose: (peer, problem) => this.onClose(peer, problem),
  };

  constructor(
    private readonly options: ClientOptions,
    private readonly listener: ClientListener,
  ) {
    this.host = socketHost(options.host);
    this.ports = options.ports ?? defaultPorts;
    this.scan();
  }

  /** Newest first. */
  get games(): Game[] {
    return this.gamePeers().flatMap((peer) => gameOf(peer) ?? []);
  }

  get game(): Game | undefined {
    return this.followed && gameOf(this.followed);
  }

  /** Whether anything is connected, whether or not it counts as a game yet. */
  get hasPeers(): boolean {
    return this.peers.size > 0;
  }

  /** What a listener that joins now has missed of the followed game, its hello first. */
  get definitions(): Notice[] {
    return this.followed?.definitions?.notices() ?? [];
  }

  /** Follows the game on a port for as long as it runs, even if a newer one starts. */
  choose(port: number): void {
    this.chosen = this.gamePeers().find((peer) => peer.port === port);
    this.follow();
  }

  /** False if there is no game that listens. */
  send(message: ViewerMessage): boolean {
    return this.followed?.send(message) ?? false;
  }

  /** Reads a game that made the connection itself, in place of watching ports. Its port is given as 0. */
  adopt(socket: Socket): void {
    this.drop((peer) => peer.port !== 0);
    this.peers.add(new Peer(socket, 0, this.options, this.peerListener));
  }

  /** Passes on the frames of plain streams that wait for more to come. */
  flush(): void {
    for (const peer of this.peers) peer.flush();
  }

  close(): void {
    this.drop(() => true);
  }

  private drop(isUnwanted: (peer: Peer) => boolean): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const socket of this.attempts.values()) socket.destroy();
    for (const peer of [...this.peers].filter(isUnwanted)) {
      this.peers.delete(peer);
      this.endStream(peer);
      if (peer === this.followed) this.followed = undefined;
      if (peer === this.chosen) this.chosen = undefined;
      peer.close();
    }
  }

  private scan(): void {
    const nowMs = performance.now();
    const busy = new Set([...this.attempts.keys(), ...[...this.peers].map((peer) => peer.port)]);
    const retryMs = this.options.retryMs ?? this.usualRetryMs(nowMs);
    const triesAll = this.scans++ % unlikelyPortScans === 0 || retryMs < idleRetryMs;
    const firstFree = this.ports.find((port) => !busy.has(port) && !this.problems.has(port));
    for (const port of this.ports) {
      const isLikely = port === firstFree || this.portsOfGames.has(port);
      const isDue = !busy.has(port) && nowMs >= (this.retryAtMs.get(port) ?? 0);
      if (isDue && (triesAll || isLikely)) this.attempt(port);
    }
    this.scanAfter(retryMs);
  }

  private usualRetryMs(nowMs: number): number {
    if (nowMs < this.hurryUntilMs) return hurry.retryMs;
    return this.portsOfGames.size > 0 || (this.options.isAwaited?.() ?? true)
      ? idleRetryMs
      : unawaitedRetryMs;
  }

  private scanAfter(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.scan(), ms);
  }

  private attempt(port: number): void {
    const socket = connect({ host: this.host, port, timeout: connectTimeoutMs });
    this.attempts.set(port, socket);
    socket.once('close', () => this.attempts.get(port) === socket && this.attempts.delete(port));
    socket.once('timeout', () => socket.destroy(new Error('no answer')));
    socket.on('error', (error: NodeJS.ErrnoException) => {
      if (this.attempts.get(port) !== socket) return;
      this.setProblem(
        port,
        error.code === 'ECONNREFUSED'
          ? undefined
          : `Cannot reach ${this.host}: ${error.code ?? error.message}.`,
      );
    });
    socket.once('connect', () => {
      // Retrying a port in the ephemeral range can connect a socket to itself, and would keep the game off it.
      if (socket.localPort === port && socket.localAddress === socket.remoteAddress)
        return void socket.destroy();
      this.attempts.delete(port);
      this.peers.add(new Peer(socket.setTimeout(0), port, this.options, this.peerListener));
    });
  }

  private onGame(peer: Peer): void {
    if (!this.peers.has(peer)) return;
    this.portsOfGames.add(peer.port);
    this.setProblem(peer.port, undefined);
    this.listener.log?.(`Found ${peer.definitions?.hello.name} on port ${peer.port}.`);
    this.greetStream(peer);
    if (peer === this.followed) this.announce(peer);
    this.follow();
  }

  private greetStream(peer: Peer): void {
    const stream = this.streams.get(peer) ?? this.listener.onFound?.(peer);
    if (!stream || !peer.definitions) return;
    this.streams.set(peer, stream);
    stream.onMessage(peer.definitions.hello);
    for (const [reason, line] of peer.earlySkips.splice(0)) stream.onSkip(reason, line);
  }

  private endStream(peer: Peer): void {
    this.streams.get(peer)?.onDisconnect();
    this.streams.delete(peer);
  }

  private onClose(peer: Peer, problem?: string): void {
    if (!this.peers.delete(peer)) return;
    this.endStream(peer);
    this.setProblem(peer.port, problem);
    if (problem) this.retryAtMs.set(peer.port, performance.now() + problemRetryMs);
    if (peer === this.chosen) this.chosen = undefined;
    if (!peer.definitions) return this.listener.onChange?.();
    this.listener.log?.(`${peer.definitions.hello.name} has left port ${peer.port}.`);
    if (peer === this.followed) {
      this.followed = undefined;
      this.listener.onDisconnect?.();
    }
    this.hurryUntilMs = performance.now() + hurry.forMs;
    if (this.timer) this.scanAfter(this.options.retryMs ?? hurry.retryMs);
    this.follow();
  }

  private follow(): void {
    const best = this.chosen ?? this.gamePeers().at(0);
    if (best && best !== this.followed) this.announce((this.followed = best));
    this.listener.onChange?.();
  }

  private announce(peer: Peer): void {
    for (const notice of this.definitions) this.listener.onMessage?.(notice);
    for (const [reason, line] of peer.earlySkips.splice(0)) this.listener.onSkip?.(reason, line);
  }

  private gamePeers(): Peer[] {
    const isGame = (peer: Peer) => {
      const game = gameOf(peer);
      return game && (this.options.accepts?.(game) ?? true);
    };
    return [...this.peers].filter(isGame).sort((a, b) => b.startedAt - a.startedAt || b.port - a.port);
  }

  private setProblem(port: number, problem: string | undefined): void {
    if (problem === this.problems.get(port)) return;
    if (problem) this.problems.set(port, problem);
    else this.problems.delete(port);
    if (problem) this.listener.log?.(problem);
    this.listener.onChange?.();
  }
}

function gameOf({ port, definitions }: Peer): Game | undefined {
  return definitions && { port, hello: definitions.hello };
}
