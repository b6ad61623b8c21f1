import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { Inbox } from './sdkGame';
import { frames, textOf } from './streams';

const connectTimeoutMs = 60_000;

/** A server on which a test writes a game's stream by hand. */
export class FakeGame {
  /** What the viewer has sent. */
  heard = new Inbox();
  #server = createServer();
  #socket;

  /** Resolves once it listens. */
  static async listen(port = 0) {
    const game = new FakeGame();
    game.connected = once(game.#server, 'connection').then(([socket]) => {
      // A viewer that comes back would keep the server from closing.
      game.#server.on('connection', (later) => later.destroy());
      game.#socket = socket.on('error', () => {});
      createInterface(socket)
        .on('line', (line) => game.heard.add(JSON.parse(line)))
        .on('close', () => game.heard.close())
        .on('error', () => {});
    });
    await once(game.#server.listen(port, '127.0.0.1'), 'listening');
    game.port = game.#server.address().port;
    return game;
  }

  /** One that quits when the test ends. */
  static async during(t, port = 0) {
    const game = await FakeGame.listen(port);
    t.after(() => game.quit());
    return game;
  }

  /** Waits for a viewer. A string is sent as it is, and anything else as JSON. */
  async send(...lines) {
    await this.#untilConnected();
    this.#socket.write(textOf(lines));
  }

  /** Resolves once the system has taken the text. */
  async write(text) {
    await this.#untilConnected();
    await new Promise((resolve) => this.#socket.write(text, resolve));
  }

  async #untilConnected() {
    if (this.#socket) return;
    const deadline = setTimeout(connectTimeoutMs, undefined, { ref: false });
    await Promise.race([this.connected, deadline]);
    if (!this.#socket) throw new Error(`No viewer connected to port ${this.port}.`);
  }

  async quit() {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#socket?.end();
    await closed;
  }
}

/** 430 frames in each second, of which one takes 20 ms. */
export function stutteringAt430(seconds, firstWhen = 0) {
  return frames(
    Array.from({ length: 430 * seconds }, (_, i) => (i % 430 === 215 ? 20 : 980 / 429)),
    firstWhen,
  );
}
