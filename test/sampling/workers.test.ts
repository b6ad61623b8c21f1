import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isIn, isWait, sampleRequest, samplesIn, totalOf } from '../support/samples';
import { ofType, playGame, runScript } from '../support/sdkGame';

/** Each time that the game asks, it bakes for some ms, and it is blocked in `rest` meanwhile. */
const baker = `const { workerData: cell } = require('node:worker_threads');
  function rest(done) { Atomics.wait(cell, 0, done); }
  function mix(sum) { for (let i = 0; i < 1000; i++) sum = (sum * 31 + i) & 0xffff; return sum; }
  function bake(sum) { for (let i = 0; i < 4000; i++) sum = mix(sum); return sum; }
  for (let done = 0; ; done++) { rest(done); cell[2] = bake(cell[2]); Atomics.add(cell, 1, 1); Atomics.notify(cell, 1); }`;

const startBaker = `const { Worker } = await import('node:worker_threads');
  const start = (source, options) => new Worker(source, { eval: true, execArgv: [], ...options }).unref();
  const cell = new Int32Array(new SharedArrayBuffer(12));
  start(${JSON.stringify(baker)}, { name: 'baker', workerData: cell });
  function finishJobs() { const done = Atomics.add(cell, 0, 1); Atomics.notify(cell, 0); Atomics.wait(cell, 1, done); }`;

const untilQuit = `const quit = stats.control('quit', false);
  while (!quit.value) { stats.frame(); finishJobs(); nap(80); }`;

const threadsOf = (messages) => [
  ...new Set(messages.flatMap(({ type, thread }) => (type === 'profile' && thread) || [])),
];

test('a worker that is older than the server is sampled, and its work is told from its waits', async (t) => {
  const { viewer } = await playGame(t, untilQuit, { before: startBaker });
  viewer.send(sampleRequest);
  const sampled = (...conditions) => totalOf(samplesIn(viewer.items, { thread: 'baker' }), ...conditions);
  const isRunning = (sample) => !isWait(sample);
  // V8 may put the time of `bake` on its caller, once that is optimised.
  const isBaking = (sample) => !isIn('rest')(sample);
  await viewer.find(
    ({ thread }) => thread && sampled(isBaking, isRunning) > 30e6 && sampled(isIn('rest'), isWait) > 300e6,
  );
  assert.deepEqual(threadsOf(viewer.items), ['baker']);
});

test('workers that come later get names of their own, and a name that is freed is used again', async (t) => {
  const { viewer } = await playGame(
    t,
    `const { Worker } = await import('node:worker_threads');
    const start = (job) => new Worker('function ' + job + '() { for (const end = Date.now() + 10; Date.now() < end; ); } setInterval(' + job + ', 20)', { eval: true, execArgv: [] });
    let second;
    stats.action('start', () => { start('dig'); second = start('dig'); });
    stats.action('replace', () => second.terminate().then(() => start('build')));
    setInterval(stats.frame, 10);`,
  );
  viewer.send(sampleRequest);
  await viewer.find(ofType('profile'));
  viewer.send({ type: 'run', name: 'start' });
  await viewer.find(({ thread }) => thread && threadsOf(viewer.items).length === 2);
  viewer.send({ type: 'run', name: 'replace' });
  await viewer.find(({ thread, sites }) => thread && sites.some(([, name]) => name === 'build'));
  assert.deepEqual(threadsOf(viewer.items).sort(), ['worker', 'worker 2']);
});

test("a worker's results are the same watched and unwatched", async (t) => {
  const body = (until) => `${startBaker} ${until}; say([cell[1], cell[2]]);`;
  const { game, viewer } = await playGame(t, body(untilQuit));
  viewer.send(sampleRequest);
  await viewer.find(({ thread }) => thread);
  viewer.send({ type: 'set', name: 'quit', value: true });
  const watched = await game.said.find(Array.isArray);
  const alone = runScript(t, body(`while (cell[1] < ${watched[0]}) finishJobs()`));
  assert.deepEqual([await alone.said.find(Array.isArray), await game.exited, game.stderr], [watched, 0, '']);
});

for (const [how, ending] of [
  ['in exit(0)', 'process.exit(0);'],
  [
    'by raising Ctrl+C again from its handler',
    `process.once('SIGINT', () => process.kill(process.pid, 'SIGINT'));
    process.kill(process.pid, 'SIGINT'); setInterval(() => {}, 1000);`,
  ],
]) {
  test(`a game with sampled workers that ends ${how} prints nothing`, async (t) => {
    const { game, viewer } = await playGame(t, `${startBaker} ${untilQuit} ${ending}`);
    viewer.send(sampleRequest);
    await viewer.find(({ thread }) => thread);
    viewer.send({ type: 'set', name: 'quit', value: true });
    await game.exited;
    assert.equal(game.stderr, '');
  });
}
