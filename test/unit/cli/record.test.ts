import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, watch, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { openCapture } from '../../../src/captures/open';
import { adviceFor } from '../../../src/launch/advice';
import { frameTimes, run, scratch, scratchFolder } from '../../support/captures';
import { FakeGame } from '../../support/fakeGame';
import { freePort, until } from '../../support/relay';
import { ofType, rootDir, runNode, sdkUrl, watch as watchPort } from '../../support/sdkGame';
import { frames, hello, plainLines } from '../../support/streams';

const bin = join(rootDir, 'sdk/bin/frame-stats.js');
const onlyOnLinux = process.platform !== 'linux' && 'only Linux tells which process started which';
const notOnWindows = process.platform === 'win32' && 'Windows ends only the command itself';
const newRecording = (content?: string) => scratch('run.frames.ndjson', content);

function record(out: string, ...args: string[]) {
  return run(process.execPath, [bin, 'record', out, ...args]);
}

/** The arguments that start a game. The port keeps the recorder off the default ones. */
async function gameThat(body: string) {
  const start = `import { startStatsServer } from '${sdkUrl}'; const stats = startStatsServer({ port: 0 });`;
  return ['--port', String(await freePort()), '--', process.execPath, scratch('game.mjs', start + body)];
}

async function untilHolds(path: string, text: string) {
  const holds = () => existsSync(path) && readFileSync(path, 'utf8').includes(text);
  const watcher = watch(scratchFolder);
  await until(watcher, 'change', holds);
  watcher.close();
}

test('a game that is started, draws at once and exits is recorded from its first frame to its last', async () => {
  const out = newRecording();
  const game = await gameThat(
    'for (let i = 0, at = 0; i < 5000; at += 1 + (i++ % 4)) stats.record(at, 1 + (i % 4));',
  );
  const { code, stdout, stderr } = await record(out, ...game);
  assert.deepEqual([code, stdout], [0, ''], stderr);
  assert.match(stderr, /Recorded 5,000 frames/);
  assert.deepEqual(
    frameTimes(await openCapture(out)),
    Array.from({ length: 5000 }, (_, i) => 1 + (i % 4)),
  );
});

test('--seconds ends the recording, and the game with it', async () => {
  const out = newRecording();
  const loop = 'for (;;) { stats.frame(); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2); }';
  const { code, stdout } = await record(
    out,
    '--seconds',
    '0.3',
    ...(await gameThat(`console.log(process.pid); ${loop}`)),
  );
  assert.equal(code, 0);
  assert.ok(frameTimes(await openCapture(out)).length > 0);
  assert.throws(() => process.kill(Number(stdout), 0), { code: 'ESRCH' });
});

test('a game that fails exits 2, and its frames are kept', async () => {
  const out = newRecording();
  const { code, stderr } = await record(out, ...(await gameThat('stats.record(0, 4); process.exit(3);')));
  assert.equal(code, 2);
  assert.match(stderr, /The game exited with code 3/);
  assert.deepEqual(frameTimes(await openCapture(out)), [4]);
});

test('a file is replaced only with --force, and never by a game that drew nothing', async () => {
  const out = newRecording('old');
  const drawing = await gameThat('stats.record(0, 4);');
  assert.match((await record(out, ...drawing)).stderr, /--force/);
  const idle = await record(out, '--force', ...(await gameThat('')));
  assert.match(idle.stderr, /No frames came/);
  assert.deepEqual([idle.code, readFileSync(out, 'utf8')], [2, 'old']);
  await record(out, '--force', ...drawing);
  assert.deepEqual(frameTimes(await openCapture(out)), [4]);
});

test('a bad path, a bad command and a wait for nothing each say so, and leave no file', async () => {
  const out = newRecording();
  const port = String(await freePort());
  for (const [args, message] of [
    [[join(out, 'below.frames.ndjson'), '--port', port], /Cannot write/],
    [[out, '--port', port, '--', 'no-such-program'], /no-such-program/],
    [[out, '--port', port, '--wait', '0.1'], /No frames came/],
  ]) {
    const { code, stderr } = await record(...args);
    assert.match(stderr, message);
    assert.deepEqual([code, existsSync(out)], [2, false]);
  }
});

test('a running plain stream is recorded with its units, until its game leaves', async (t) => {
  const out = newRecording();
  const game = await FakeGame.during(t);
  const recording = record(out, '--port', String(game.port));
  const lines = plainLines(Array(300).fill(8), { whenUnit: 'us', durationUnit: 'ns' });
  await game.write(lines.map(({ text }) => text).join(''));
  await game.quit();
  assert.equal((await recording).code, 0);
  assert.deepEqual(frameTimes(await openCapture(out)), Array(300).fill(8));
});

test('what had arrived opens after the recorder is killed', async (t) => {
  const out = newRecording();
  const game = await FakeGame.during(t);
  const recorder = runNode(t, [bin, 'record', out, '--port', String(game.port)]);
  await game.send(hello(), ...frames([5, 6, 7]));
  await untilHolds(out, '[11,7]\n');
  recorder.child.kill('SIGKILL');
  await recorder.exited;
  assert.deepEqual(frameTimes(await openCapture(out)), [5, 6, 7]);
});

const serve = (name: string) => `const stats = startStatsServer({ port: 0, name: '${name}' });`;
const importSdk = `import { startStatsServer } from '${sdkUrl}'; import { fork } from 'node:child_process';`;

/** A game of 50 ms frames with a helper of 10 ms frames. Each draws once the other has connected. */
function gameWithHelper(first: 'game' | 'helper') {
  const helper = scratch(
    'helper.mjs',
    `${importSdk} ${serve('server')} await stats.ready; for (let i = 0; i < 20; i++) stats.record(10 * i, 10);
     process.on('disconnect', () => process.exit()); setTimeout(() => process.send('up'), 200);`,
  );
  const startHelper = `await new Promise((up) => fork(${JSON.stringify(helper)}).once('message', up));`;
  const startGame = `${serve('game')} await stats.ready;`;
  const start = first === 'game' ? startGame + startHelper : startHelper + startGame;
  const draw = 'for (let i = 0; i < 8; i++) stats.record(50 * i, 50); process.exit();';
  return ['--', process.execPath, scratch('game.mjs', importSdk + start + draw)];
}

test('a helper that the game starts is left out, unless --game names it', async () => {
  const [game, helper] = [newRecording(), newRecording()];
  const { stderr } = await record(game, ...gameWithHelper('game'));
  assert.match(stderr, /Leaving out server.*--game "server"/);
  assert.deepEqual(frameTimes(await openCapture(game)), Array(8).fill(50));
  await record(helper, '--game', 'server', ...gameWithHelper('game'));
  assert.deepEqual(frameTimes(await openCapture(helper)), Array(20).fill(10));
});

test('a game that starts its helper first is still recorded', { skip: onlyOnLinux }, async () => {
  const out = newRecording();
  await record(out, ...gameWithHelper('helper'));
  assert.deepEqual(frameTimes(await openCapture(out)).slice(-8), Array(8).fill(50));
});

test(
  'a game ends when its recorder is killed, even behind a wrapper and deaf to SIGTERM',
  { skip: notOnWindows },
  async (t) => {
    const port = await freePort();
    const game = scratch(
      'game.mjs',
      `import { createServer } from 'node:net'; process.on('SIGTERM', () => {});
     createServer().listen(${port}, '127.0.0.1', () => console.log(1));`,
    );
    const recorder = runNode(t, [
      bin,
      'record',
      newRecording(),
      '--',
      'sh',
      '-c',
      `"${process.execPath}" ${game}; true`,
    ]);
    await recorder.said.find(Boolean);
    const socket = connect(port, '127.0.0.1').resume();
    await once(socket, 'connect');
    recorder.child.kill('SIGKILL');
    const isGone = await new Promise((resolve) => {
      socket.on('error', () => {}).on('close', () => resolve(true));
      socket.setTimeout(60_000, () => resolve(false));
    });
    assert.ok(isGone, 'the game still ran a minute after its recorder was killed');
  },
);

test('a game that sends no frames gets advice in its own language', () => {
  const rustProgram = join(scratchFolder, 'target', 'release', 'game');
  mkdirSync(dirname(rustProgram), { recursive: true });
  writeFileSync(rustProgram, '\x7fELF');
  for (const [command, advice] of [
    [['npm', 'start'], /startStatsServer\(\)/],
    [['npx', 'vite'], /--url/],
    [['xvfb-run', scratch('game', '\x7fELF')], /frame_stats_start\(\)/],
    [[scratch('game.exe', 'MZ'), '--level', '2'], /frame_stats_start\(\)/],
    [['cargo', 'run'], /frame_stats::start\(\)/],
    [[rustProgram], /frame_stats::start\(\)/],
    [['/opt/Godot_v4.6-stable_linux.x86_64', '--path', '.'], /add-on/],
    [['python3', 'game.py'], /protocol/],
  ])
    assert.match(adviceFor(command), advice, command.join(' '));
});

test('--garbage asks a game for allocations, or says that the game cannot give them', async (t) => {
  for (const allocations of [true, undefined]) {
    const game = await FakeGame.during(t);
    const recording = record(newRecording(), '--port', String(game.port), '--garbage');
    await game.send({ ...hello(), sampling: true, allocations }, ...frames([5, 6, 7]));
    const request = await game.heard.find(ofType('sample'));
    await game.quit();
    assert.equal(request.allocations, allocations);
    assert.equal(/cannot sample its allocations/.test((await recording).stderr), !allocations);
  }
});

test('run serves the game that it starts, passes a control on to it, and ends with it', async (t) => {
  const port = await freePort();
  const game = scratch(
    'game.mjs',
    `${importSdk} ${serve('game')} const fog = stats.control('fog', 1);
     setInterval(() => (fog.value === 1 ? stats.frame() : process.exit()), 5);`,
  );
  const cli = runNode(t, [bin, 'run', '--port', String(port), '--', process.execPath, game]);
  while (!cli.stderr.includes('Serving game'))
    await once(cli.child.stderr, 'data', { signal: AbortSignal.timeout(60_000) });
  const viewer = await watchPort(t, port);
  await viewer.find(Array.isArray);
  await viewer.find((it) => it.type === 'controls' && it.controls.length > 0);
  viewer.send({ type: 'set', name: 'fog', value: 2 });
  assert.equal(await cli.exited, 0, cli.stderr);
});
