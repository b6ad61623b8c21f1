import { fork } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { sdkDir } from '../../scripts/lib/paths.mjs';
import { frameRecord } from '../../sdk/src/core/ring';
import { seededRandom } from '../../src/frames/compare/random';
import { LiveGame } from '../../src/liveGame/liveGame';
import { freePort, until } from '../../test/support/relay';
import { hello } from '../support/load';
import { start } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

const kills = 1000;
const viewersAtOnce = 100;
const frameNs = 987_654;
const numbersPerRound = 1e5;
const random = seededRandom(1000);

/** The editor's reader, with a check of every frame that reaches its timeline. */
class Viewer {
  readonly live = new LiveGame({ load: () => [], save() {} });
  frames = 0;
  faults = 0;
  private lastWhen = -1;

  constructor(port: number) {
    this.live.connect({ ports: [port], retryMs: 2 });
    this.live.on('message', (message) => {
      if (!Array.isArray(message)) return;
      this.frames++;
      if (message[0] <= this.lastWhen || message[1] !== frameNs) this.faults++;
      this.lastWhen = message[0];
    });
  }

  async nextFrame(): Promise<void> {
    const before = this.frames;
    await until(this.live, 'data', () => this.frames > before);
  }

  async gameGone(): Promise<void> {
    await until(this.live, 'change', () => !this.live.game);
  }
}

/** Passes a port's stream on, and ends it in the middle of a line, as a kill may. */
async function cuttingProxy(port: number) {
  const server = createServer((viewer) => {
    const game = connect(port, '127.0.0.1');
    let held = '';
    game.setEncoding('utf8').on('data', (text: string) => {
      const cut = Math.max((held += text).length - Math.floor(40 * random()), 0);
      viewer.write(held.slice(0, cut));
      held = held.slice(cut);
    });
    game.on('error', () => {}).on('close', () => viewer.end());
    viewer
      .on('error', () => {})
      .on('close', () => game.destroy())
      .pipe(game);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { port: (server.address() as AddressInfo).port, close: () => once(server.close(), 'close') };
}

async function startGame(port: number, round: number) {
  const game = await start('numberedGame', [port, round * numbersPerRound]);
  await game.said();
  return game.child;
}

/** With a page that sends what the numbered game does. */
async function startRelay(port: number, round: number) {
  const args = ['relay', '--listen', '0', '--port', String(port)];
  const child = fork(join(sdkDir, 'bin/frame-stats.js'), args, { execArgv: [], silent: true });
  const [url] = /ws:\/\/[\d.]+:\d+/.exec(String(await once(child.stderr!, 'data')))!;
  const page = new WebSocket(url, { origin: 'http://localhost' }).on('error', () => {});
  await once(page, 'open');
  page.send(JSON.stringify({ ...hello, startedAt: round }));
  let number = round * numbersPerRound;
  const batch = () => ({
    type: 'batch',
    names: {},
    notices: [],
    records: [frameRecord, number++, frameNs / 1e6, null],
  });
  const timer = setInterval(() => page.send(JSON.stringify(batch())));
  page.once('close', () => clearInterval(timer));
  return child;
}

async function killSenders(startSender: typeof startGame): Promise<Viewer[]> {
  const port = await freePort();
  const proxy = await cuttingProxy(port);
  const viewer = new Viewer(proxy.port);
  for (let round = 0; round < kills; round++) {
    const child = await startSender(port, round);
    await viewer.nextFrame();
    child.kill('SIGKILL');
    await Promise.all([once(child, 'close'), viewer.gameGone()]);
  }
  viewer.live.disconnect();
  await proxy.close();
  return [viewer];
}

/** A game that kept the sockets of the dead would pass its limit of viewers, and turn the last ones away. */
async function killViewers(): Promise<Viewer[]> {
  const port = await freePort();
  const game = await startGame(port, 0);
  for (let round = 0; round < kills; round++) {
    const socket = connect(port, '127.0.0.1');
    const lines = '{"type":"hello","protocol":1}\n{"type":"sample","on":true}\n';
    socket.write(lines.slice(0, round % (lines.length + 1)));
    await once(socket, 'data');
    if (round % 2) socket.resetAndDestroy();
    else socket.destroy();
  }
  const viewers = Array.from({ length: viewersAtOnce }, () => new Viewer(port));
  await Promise.all(viewers.map((viewer) => until(viewer.live, 'data', () => viewer.frames >= 1000)));
  game.kill();
  await once(game, 'close');
  for (const { live } of viewers) live.disconnect();
  return viewers;
}

export default async function soakKills(): Promise<Row[]> {
  const rows: Row[] = [];
  const soaks = {
    '1,000 kills of the game': () => killSenders(startGame),
    '1,000 kills of the relay': () => killSenders(startRelay),
    '1,000 kills of a viewer, then 100 at once': killViewers,
  };
  for (const [what, soak] of Object.entries(soaks)) {
    const before = await heldResources();
    const viewers = await soak();
    const sum = (count: (viewer: Viewer) => number) =>
      viewers.reduce((total, viewer) => total + count(viewer), 0);
    const leaked =
      Math.max((await heldResources()) - before, 0) +
      sum(({ live }) => live.listenerCount('data') + live.listenerCount('change'));
    const [frames, faults] = [sum((viewer) => viewer.frames), sum((viewer) => viewer.faults)];
    const ours = `${amount(frames, 'frames')}, ${faults} doubled or cut; ${leaked} sockets, timers or listeners left`;
    rows.push(atMost(0, faults + leaked, 'faults', { what, ours }));
  }
  return rows;
}

/** Sockets and timers, once those that are closing have closed. */
async function heldResources(): Promise<number> {
  await delay(500);
  return process.getActiveResourcesInfo().filter((kind) => /TCP|Timeout|Immediate/.test(kind)).length;
}
