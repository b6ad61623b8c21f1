import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { loopback } from '../../protocol/hosts';
import { defaultPorts, recorderPortVariable } from '../../protocol/messages';
import { isListening } from '../client/isListening';
import type { ClientOptions } from '../statsClient';
import { maxGames } from './limits';
import { WatchedPort, type PlaceHost } from './place';

/** A game has no history to give, so this is how much of its start may be missed. */
const retryMs = 100;

/** What a game that has exited sent last is in the socket already. */
const lastFramesMs = 2000;
const checkEveryMs = 20;

/** Every port on which a game may be. */
export class WatchedPorts {
  /** The ports of the games that ran before the command started, or every port if there is no command. */
  private watched: WatchedPort[] = [];
  /** Ports on which the command may serve, unless it connects by itself. */
  private expected: WatchedPort[] = [];
  /** By number. A game that is started again takes the number, and so the series, that it had. */
  private readonly launched = new Map<number, WatchedPort>();
  private closing: Promise<unknown> = Promise.resolve();
  private readonly server = createServer((socket) => this.adopt(socket));

  constructor(
    private readonly chosenPorts: readonly number[] | undefined,
    private readonly host: PlaceHost,
  ) {
    this.server.maxConnections = maxGames;
  }

  get ports(): number[] {
    return [...new Set(this.chosenPorts ?? defaultPorts)];
  }

  watch(): void {
    this.watched = this.ports.map((port) => this.placeAt(port));
  }

  /**
   * Prepares for a command, and gives the variables for its environment. On the default ports only its own games
   * count, so that two commands side by side do not send each other's frames.
   */
  async expect(): Promise<Record<string, string>> {
    const { ports, chosenPorts } = this;
    const inUse = await Promise.all(ports.map((port) => isListening(loopback, port)));
    await once(this.server.listen(0, loopback), 'listening');
    if (chosenPorts) this.watched = ports.filter((_, i) => inUse[i]).map((port) => this.placeAt(port));
    this.expected = ports
      .filter((_, i) => !inUse[i])
      .map((port) => this.placeAt(port, ({ hello }) => !!chosenPorts || hello.sampling === undefined));
    return { [recorderPortVariable]: String((this.server.address() as AddressInfo).port) };
  }

  settle(): void {
    for (const place of this.all) place.settle(performance.now());
  }

  /** Resolves once the games of a command that has exited have been read to their end. */
  async lastFrames(): Promise<void> {
    const deadlineMs = performance.now() + lastFramesMs;
    const isReading = () =>
      this.launched.size > 0 || this.expected.some(({ client }) => client.game !== undefined);
    do await delay(checkEveryMs);
    while (isReading() && performance.now() < deadlineMs);
  }

  async close(): Promise<void> {
    this.server.close();
    this.retire(this.all);
    await this.closing;
  }

  private get all(): WatchedPort[] {
    return [...this.watched, ...this.expected, ...this.launched.values()];
  }

  private placeAt(port: number, accepts?: ClientOptions['accepts']): WatchedPort {
    return new WatchedPort(String(port), { ports: [port], retryMs, accepts }, this.host);
  }

  private adopt(socket: Socket): void {
    // This game serves on one of those ports too, and would be counted twice.
    this.retire(this.expected.splice(0));
    let number = 1;
    while (this.launched.has(number)) number++;
    const place = new WatchedPort(`child-${number}`, { ports: [] }, this.host);
    this.launched.set(number, place);
    place.client.adopt(socket);
    socket.once('close', () => {
      this.launched.delete(number);
      this.retire([place]);
    });
  }

  private retire(places: WatchedPort[]): void {
    this.closing = Promise.all([this.closing, ...places.map((place) => place.close())]).then(() => undefined);
  }
}
