import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { profileForm } from '../../protocol/messages';
import { builtDir, cliPath, compile, runProgram, withoutPerfEvents } from '../../test/support/native';
import { ofType, watch } from '../../test/support/sdkGame';
import { median } from '../support/numbers';
import { amount, atLeast, atMost, type Row } from '../support/row';

const rounds = 30;
const firstSeconds = 5;

interface Scope {
  after(end: () => unknown): void;
}

type Played = Awaited<ReturnType<typeof play>>;

export default async function benchNative(): Promise<Row[]> {
  const program = await compile('gcc', join(import.meta.dirname, '../programs/native.c'), 'bench', ['-O2']);
  const byTimers = await withoutPerfEvents();
  const endings: (() => unknown)[] = [];
  const scope: Scope = { after: (end) => endings.push(end) };
  try {
    return [
      ...(await costRows(scope, program)),
      await samplingRow('as the system allows', await play(scope, [program, 'threads'])),
      await samplingRow('by timers', await play(scope, [byTimers, program, 'threads'])),
      await recorderRow(scope, program),
    ];
  } finally {
    for (const end of endings) await end();
  }
}

async function play(scope: Scope, command: string[]) {
  const game = runProgram(scope, command);
  const viewer = await watch(scope, await game.said.find(Boolean));
  await viewer.find(ofType('hello'));
  return { game, viewer };
}

async function costRows(scope: Scope, program: string): Promise<Row[]> {
  const peer = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  await once(peer, 'listening');
  const { game, viewer } = await play(scope, [
    program,
    'costs',
    String((peer.address() as AddressInfo).port),
  ]);
  game.tell();
  const timings = (await game.said.untilClosed()).slice(1) as [string, number][];
  peer.close();
  if ((await viewer.untilClosed()).some(ofType('dropped')))
    throw new Error('Frames were dropped, which is cheaper.');
  const [frame, line, zone, clocks] = ['frame', 'line', 'zone', 'clocks'].map((wanted) =>
    median(timings.flatMap(([name, ns]) => (name === wanted ? [ns] : []))),
  );
  return [
    atLeast(100, line / frame, '× below', {
      what: '`frame_stats_frame()`',
      ours: amount(frame, 'ns'),
      peer: `formatting and writing a line ${amount(line, 'ns')}`,
    }),
    atMost(1.6, zone / clocks, '×', {
      what: 'A zone in C',
      ours: amount(zone, 'ns'),
      peer: `two clock reads ${amount(clocks, 'ns')}`,
    }),
  ];
}

/** The same work, with sampling on and off by turns. Each pair of rounds gives a ratio, since the machine drifts. */
async function samplingRow(way: string, { game, viewer }: Played): Promise<Row> {
  const mediansMs: number[] = [];
  for (let round = 0; round < 2 * rounds; round++) {
    const from = viewer.items.length;
    viewer.send({ type: 'sample', on: round % 2 === 0, form: profileForm });
    game.tell();
    await viewer.find(ofType('pause'), from);
    // The first frames run before the request is heard.
    const frames = viewer.items.slice(from).filter(Array.isArray).slice(5);
    mediansMs.push(median(frames.map(([, ns]) => ns / 1e6)));
  }
  if (new Set(viewer.items.filter(ofType('profile')).map(({ thread }) => thread)).size < 8)
    throw new Error('Not all eight threads were sampled.');
  const [on, off] = [0, 1].map((turn) => mediansMs.filter((_, round) => round % 2 === turn));
  return atMost(3, 100 * (median(on.map((ms, i) => ms / off[i])) - 1), '%', {
    what: `Sampling eight busy threads ${way}, added to the median frame`,
    ours: amount(median(on), 'ms'),
    peer: `not sampled ${amount(median(off), 'ms')}`,
  });
}

/** The CPU time of `record` and of the symbolizer that it starts, from the moment at which it finds the game. */
async function recorderRow(scope: Scope, program: string): Promise<Row> {
  const game = runProgram(scope, [program, 'threads']);
  const port = String(await game.said.find(Boolean));
  const path = join(builtDir, 'bench.frames.ndjson');
  const recorder = runProgram(scope, [process.execPath, cliPath, 'record', path, '--force', '--port', port]);
  while (!recorder.stderr.includes('Recording')) await once(recorder.child.stderr, 'data');
  const beforeMs = familyCpuMs(recorder.child.pid);
  game.child.stdin.write('\n'.repeat(1000));
  await delay(firstSeconds * 1000);
  const usedMs = familyCpuMs(recorder.child.pid) - beforeMs;
  return atMost(10, usedMs / firstSeconds / 10, '%', {
    what: `\`record\` of those threads, in its first ${firstSeconds} s`,
    ours: amount(usedMs, 'ms'),
    peer: 'one core',
  });
}

/** The CPU time of a process and of its children, living or ended. */
function familyCpuMs(pid?: number): number {
  const msPerTick = 10;
  let ticks = 0;
  for (const entry of readdirSync('/proc').filter(Number)) {
    try {
      // The fields after the name begin with the state and the parent. The times are the twelfth to fifteenth.
      const fields = readFileSync(`/proc/${entry}/stat`, 'utf8').split(') ')[1].split(' ').map(Number);
      if (Number(entry) === pid || fields[1] === pid) ticks += fields.slice(11, 15).reduce((a, b) => a + b);
    } catch {
      // That process has just ended.
    }
  }
  return ticks * msPerTick;
}
