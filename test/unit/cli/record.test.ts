import assert from 'node:assert/strict';
import { existsSync, readFileSync, watch } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { openCapture } from '../../../src/captures/open';
import { frameTimes, run, scratch, scratchFolder } from '../../support/captures';
import { FakeGame } from '../../support/fakeGame';
import { freePort, until } from '../../support/relay';
import { rootDir, runNode, sdkUrl } from '../../support/sdkGame';
import { frames, hello, plainLines } from '../../support/streams';

const bin = join(rootDir, 'sdk/bin/frame-stats.js');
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
