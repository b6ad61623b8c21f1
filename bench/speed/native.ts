import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { compile, runProgram } from '../../test/support/native';
import { ofType, watch } from '../../test/support/sdkGame';
import { median } from '../support/numbers';
import { amount, atLeast, atMost, type Row } from '../support/row';

const rounds = 40;

export default async function benchNative(): Promise<Row[]> {
  const program = await compile('gcc', join(import.meta.dirname, '../programs/native.c'), 'bench', ['-O2']);
  const endings: (() => unknown)[] = [];
  const scope = { after: (end: () => unknown) => endings.push(end) };
  const play = async (...args: string[]) => {
    const game = runProgram(scope, [program, ...args]);
    const viewer = await watch(scope, await game.said.find(Boolean));
    await viewer.find(ofType('hello'));
    return { game, viewer };
  };
  try {
    return [...(await costRows(play)), await samplingRow(play)];
  } finally {
    for (const end of endings) await end();
  }
}

type Play = (...args: string[]) => Promise<{
  game: ReturnType<typeof runProgram>;
  viewer: Awaited<ReturnType<typeof watch>>;
}>;

async function costRows(play: Play): Promise<Row[]> {
  const peer = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  await once(peer, 'listening');
  const { game, viewer } = await play('costs', String((peer.address() as AddressInfo).port));
  game.tell();
  const timings = (await game.said.untilClosed()).slice(1) as [string, number][];
  peer.close();
  if ((await viewer.untilClosed()).some(ofType('dropped')))
    throw new Error('Frames were dropped, which is cheaper.');
  const [frame, line, zone, clocks] = ['frame', 'line', 'zone', 'clocks'].map((wanted) =>
    median(timings.flatMap(([name, ns]) => (name === wanted ? [ns] : []))),
  );
  return [
    atLeast(40, line / frame, '× below', {
      what: '`frame_stats_frame()`',
      ours: amount(frame, 'ns'),
      peer: `formatting and writing a line ${amount(line, 'ns')}`,
    }),
    atMost(1.5, zone / clocks, '×', {
      what: 'A zone in C',
      ours: amount(zone, 'ns'),
      peer: `two clock reads ${amount(clocks, 'ns')}`,
    }),
  ];
}

/** The same work, with sampling on and off by turns. Each pair of rounds gives a ratio, since the machine drifts. */
async function samplingRow(play: Play): Promise<Row> {
  const { game, viewer } = await play('steady');
  const mediansMs: number[] = [];
  for (let round = 0; round < 2 * rounds; round++) {
    const from = viewer.items.length;
    viewer.send({ type: 'sample', on: round % 2 === 0 });
    game.tell();
    await viewer.find(ofType('pause'), from);
    // The first frames run before the request is heard.
    const frames = viewer.items.slice(from).filter(Array.isArray).slice(10);
    mediansMs.push(median(frames.map(([, ns]) => ns / 1e6)));
  }
  if (!viewer.items.some(ofType('profile'))) throw new Error('The game was not sampled.');
  const [on, off] = [0, 1].map((turn) => mediansMs.filter((_, round) => round % 2 === turn));
  return atMost(2, 100 * (median(on.map((ms, i) => ms / off[i])) - 1), '%', {
    what: 'Native sampling, added to the median frame',
    ours: amount(median(on), 'ms'),
    peer: `not sampled ${amount(median(off), 'ms')}`,
  });
}
