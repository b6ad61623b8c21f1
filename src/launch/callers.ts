import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { loopback } from '../../protocol/hosts';
import type { ViewerMessage } from '../../protocol/messages';
import { Peer, type PeerListener } from '../client/peer';
import { isAncestor } from './ancestry';
import type { SourceListener } from './source';

/** A page that is reloaded can connect this long before its former self has left. */
const restartOverlapMs = 500;

export interface CallerOptions {
  /** The name in the hello of the program to follow. */
  game?: string;
  /** The process of the command, once it has started. */
  rootPid(): number | undefined;
  /** A program has connected, or has left. */
  onChange(): void;
}

/**
 * Takes the connections that the SDK makes from a command that was started here, and passes on the stream of the
 * game. A game may start helpers that use the SDK too, such as its server, so the game is the first program to
 * connect, or one that started that program.
 */
export class Callers {
  /** The names of the programs that were not followed. */
  readonly passedOver = new Set<string>();
  private readonly server = createServer((socket) => this.accept(socket));
  private readonly callers = new Map<Peer, { socket: Socket; sinceMs: number }>();
  private followed?: Peer;

  private readonly peerListener: PeerListener = {
    onGame: (peer) => this.onHello(peer),
    onMessage: (peer, message, line) => peer === this.followed && this.listener.onMessage(message, line),
    onSkip: (peer, reason) => peer === this.followed && this.listener.onSkip(reason),
    onClose: (peer, problem) => this.onClose(peer, problem),
  };

  constructor(
    private readonly options: CallerOptions,
    private readonly listener: SourceListener,
  ) {}

  /** Whether the game is connected, or a program that has yet to say what it is. */
  get mayHearMore(): boolean {
    return !!this.followed || [...this.callers.keys()].some((peer) => !peer.definitions);
  }

  /** Gives the port on which it waits. */
  async listen(): Promise<number> {
    await once(this.server.listen(0, loopback), 'listening');
    return (this.server.address() as AddressInfo).port;
  }

  send(message: ViewerMessage): boolean {
    return this.followed?.send(message) ?? false;
  }

  close(): void {
    this.followed?.flush();
    this.followed = undefined;
    this.server.close();
    const peers = [...this.callers.keys()];
    this.callers.clear();
    for (const peer of peers) peer.close();
  }

  private accept(socket: Socket): void {
    this.callers.set(new Peer(socket, 0, {}, this.peerListener), { socket, sinceMs: performance.now() });
    this.options.onChange();
  }

  private onHello(peer: Peer): void {
    if (!this.callers.has(peer)) return;
    if (this.isGame(peer)) this.follow(peer);
    else if (!this.passedOver.has(nameOf(peer))) this.passOver(peer);
    this.options.onChange();
  }

  private isGame(peer: Peer): boolean {
    const { game, rootPid } = this.options;
    if (game !== undefined && nameOf(peer) !== game) return false;
    if (!this.followed || peer === this.followed) return true;
    const [newcomer, current] = [peer, this.followed].map((each) => this.callers.get(each)?.socket);
    const pid = rootPid();
    return !!newcomer && !!current && pid !== undefined && isAncestor(newcomer, current, pid);
  }

  private passOver(peer: Peer): void {
    const name = nameOf(peer);
    this.passedOver.add(name);
    if (this.options.game === undefined && this.followed && name !== nameOf(this.followed))
      this.listener.log(
        `Leaving out ${name}, which started later. To measure it instead, add --game "${name}".`,
      );
  }

  private follow(peer: Peer): void {
    this.followed = peer;
    for (const notice of peer.definitions?.notices() ?? []) this.listener.onMessage(notice);
    for (const [reason] of peer.earlySkips.splice(0)) this.listener.onSkip(reason);
  }

  private onClose(peer: Peer, problem?: string): void {
    if (!this.callers.delete(peer)) return;
    if (problem) this.listener.log(problem, true);
    if (peer === this.followed) {
      this.followed = undefined;
      const [restarted] =
        [...this.callers].findLast(
          ([other, { sinceMs }]) =>
            nameOf(other) === nameOf(peer) && performance.now() - sinceMs < restartOverlapMs,
        ) ?? [];
      if (restarted) this.follow(restarted);
    }
    this.options.onChange();
  }
}

function nameOf(peer: Peer): string {
  return peer.definitions?.hello.name ?? '';
}
