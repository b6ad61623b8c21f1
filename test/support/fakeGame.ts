import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';

/** A server on which a test writes a game's stream by hand. */
export class FakeGame {
  /** What the viewer has sent. */
  heard = [];
  #server = createServer();
  #socket;

  /** Resolves once it listens. */
  static async listen(port = 0) {
    const game = new FakeGame();
    game.connected = once(game.#server, 'connection').then(([socket]) => {
      game.#socket = socket.on('error', () => {});
      createInterface(socket)
        .on('line', (line) => game.heard.push(JSON.parse(line)))
        .on('error', () => {});
    });
    await once(game.#server.listen(port, '127.0.0.1'), 'listening');
    game.port = game.#server.address().port;
    return game;
  }

  /** Waits for a viewer. A string is sent as it is, and anything else as JSON. */
  async send(...lines) {
    await this.connected;
    this.#socket.write(
      lines.map((line) => (typeof line === 'string' ? line : JSON.stringify(line)) + '\n').join(''),
    );
  }

  async quit() {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#socket?.end();
    await closed;
  }
}

export async function freePort() {
  const game = await FakeGame.listen();
  await game.quit();
  return game.port;
}

export function hello(name, more = {}) {
  return { type: 'hello', protocol: 1, name, unit: 'ms', ...more };
}

/** Frames laid end to end. */
export function framesOf(durations, firstWhen = 0) {
  let when = firstWhen;
  return durations.map((duration) => [(when += duration) - duration, duration]);
}

/** 430 frames in each second, of which one takes 20 ms. */
export function stutteringAt430(seconds, firstWhen = 0) {
  return framesOf(
    Array.from({ length: 430 * seconds }, (_, i) => (i % 430 === 215 ? 20 : 980 / 429)),
    firstWhen,
  );
}
