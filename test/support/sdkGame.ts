import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';

export const rootDir = resolve(import.meta.dirname, '../..');
export const sdkUrl = pathToFileURL(resolve(rootDir, 'sdk/dist/node.js')).href;

/** What every test game can use. `untilTold` blocks the thread, as a loop that never yields does. */
const prelude = `
  import { readSync, writeSync } from 'node:fs';
  import { attachStats, startStatsServer } from '${sdkUrl}';
  const say = (value) => writeSync(1, JSON.stringify(value) + '\\n');
  const untilTold = () => readSync(0, Buffer.alloc(1));
  const spin = (ms) => { for (const end = performance.now() + ms; performance.now() < end; ); };
  const nap = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
`;

/** Far longer than anything takes on a busy machine. */
const waitLimitMs = 120_000;

/** Values that arrive over time, and can be waited for. */
export class Inbox {
  items = [];
  isClosed = false;
  #changes = new EventTarget();

  add(item) {
    this.items.push(item);
    this.#changes.dispatchEvent(new Event('change'));
  }

  close() {
    this.isClosed = true;
    this.#changes.dispatchEvent(new Event('change'));
  }

  /** The first item that matches, from index `from` on. */
  async find(matches, from = 0) {
    const deadline = Date.now() + waitLimitMs;
    for (let at = from; ; at++) {
      while (at >= this.items.length) {
        if (this.isClosed) throw this.#failure(`It closed before ${matches} held.`);
        await this.#change(deadline, matches);
      }
      if (matches(this.items[at], at)) return this.items[at];
    }
  }

  /** The first item that matches among those yet to come. */
  next(matches) {
    return this.find(matches, this.items.length);
  }

  async untilClosed() {
    const deadline = Date.now() + waitLimitMs;
    while (!this.isClosed) await this.#change(deadline, 'it to close');
    return this.items;
  }

  async #change(deadline, awaited) {
    const overdue = new AbortController();
    const timer = setTimeout(() => overdue.abort(), deadline - Date.now()).unref();
    await once(this.#changes, 'change', { signal: overdue.signal }).catch(() => {});
    clearTimeout(timer);
    if (overdue.signal.aborted || Date.now() > deadline)
      throw this.#failure(`Waited ${waitLimitMs / 1000} s for ${awaited}.`);
  }

  #failure(what) {
    return new Error(`${what} Last: ${JSON.stringify(this.items.slice(-3)).slice(0, 2000)}`);
  }
}

/** Runs Node with `args`, until the test ends. Lines of JSON on its stdout arrive in `said`. */
export function runNode(t, args, options = {}) {
  const child = spawn(process.execPath, args, { cwd: rootDir, ...options });
  const game = {
    child,
    said: new Inbox(),
    stderr: '',
    exited: once(child, 'close').then(([code]) => code),
    tell: () => child.stdin.write('.'),
  };
  child.stderr.on('data', (text) => (game.stderr += text));
  child.stdin.on('error', () => {});
  createInterface(child.stdout)
    .on('line', (line) => game.said.add(JSON.parse(line)))
    .on('close', () => game.said.close());
  t.after(() => {
    child.kill('SIGKILL');
    return game.exited;
  });
  return game;
}

export function runScript(t, source, nodeArgs = [], env = {}) {
  return runNode(t, [...nodeArgs, '--input-type=module', '-e', prelude + source], {
    env: { ...process.env, ...env },
  });
}

/** Starts a game on a free port, connects a viewer, and only then lets `body` run, with `stats` in scope. */
export async function playGame(
  t,
  body,
  { options = {}, greet = true, nodeArgs = [], before = '', env = {} } = {},
) {
  const game = runScript(
    t,
    `${before}; const stats = startStatsServer({ port: 0, ...${JSON.stringify(options)} }); say(await stats.ready); untilTold(); ${body}`,
    nodeArgs,
    env,
  );
  const { port } = await game.said.find(Boolean);
  const viewer = await watch(t, port, greet);
  if (!options.plain) await viewer.find(ofType('hello'));
  game.tell();
  return { game, viewer, port };
}

/** A viewer that knows nothing but the wire format. */
export async function watch(t, port, greet = true) {
  const socket = connect(port, '127.0.0.1');
  const inbox = new Inbox();
  t.after(() => socket.destroy());
  socket.on('error', () => {}).on('close', () => inbox.close());
  createInterface(socket)
    .on('line', (line) => inbox.add(JSON.parse(line)))
    .on('error', () => {});
  await once(socket, 'connect');
  const send = (message) => socket.write(JSON.stringify(message) + '\n');
  if (greet) send({ type: 'hello', protocol: 1 });
  return Object.assign(inbox, { socket, send, frames: () => inbox.items.filter(Array.isArray) });
}

export function ofType(type, name?) {
  const matches = (message) => message.type === type && (name === undefined || message.name === name);
  return Object.assign(matches, { toString: () => `a message of type ${type} ${name ?? ''}`.trim() });
}
