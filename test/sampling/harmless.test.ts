/** Being watched must not change a game, nor get in the way of its own tools. */
import assert from 'node:assert/strict';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { scratch, scratchFolder } from '../support/captures';
import { namesOf, sampleRequest, samplesIn } from '../support/samples';
import { ofType, playGame, runScript, sdkUrl, watch } from '../support/sdkGame';

const mix = new URL('../fixtures/sharedState.mjs', import.meta.url).href;
const untilQuit = `const quit = stats.control('quit', false); while (!quit.value) { stats.frame(); spin(2); }`;

/** Plays a game that begins with `untilQuit` until it has been sampled, and then lets it go on. */
async function sampleThenQuit(t, body, options?) {
  const played = await playGame(t, body, options);
  played.viewer.send(sampleRequest);
  await played.viewer.find(ofType('profile'));
  played.viewer.send({ type: 'set', name: 'quit', value: true });
  return played;
}

test("a random mix of work that leans on V8's shared state gives the same results watched and unwatched", async (t) => {
  const located = scratch('located');
  const body = (mayThaw) => `const { existsSync } = await import('node:fs');
    say(await (await import('${mix}')).play(stats, 20261, 48, () => ${mayThaw}));`;
  const alone = runScript(t, `const stats = startStatsServer({ enabled: false }); ${body(true)}`);
  const expected = await alone.said.find(Boolean);
  const { game, viewer } = await playGame(t, body(`existsSync(${JSON.stringify(located)})`));
  viewer.send(sampleRequest);
  await viewer.find(({ type, calls }) => type === 'freeze' && calls?.length);
  await writeFile(located, '');
  viewer.send({ ...sampleRequest, allocations: true });
  assert.deepEqual(await game.said.find(Array.isArray), expected);

  const messages = await viewer.untilClosed();
  const sampled = new Set(samplesIn(messages).flatMap(({ calls }) => namesOf(calls)));
  const unsampled = ['replace', 'legacyGroups', 'errorStacks', 'timeout'].filter(
    (name) => !sampled.has(name),
  );
  assert.deepEqual([unsampled, game.stderr], [[], '']);
});

for (const [how, ending] of [
  ['by returning', ''],
  ['in the middle of a frame', 'spin(100); process.exit(0);'],
  ['while a freeze is looked into', 'spin(600); process.exit(0);'],
  ['on Ctrl+C', `process.kill(process.pid, 'SIGINT'); spin(5000);`],
]) {
  test(`a sampled game that ends ${how} prints nothing`, async (t) => {
    const { game } = await sampleThenQuit(t, untilQuit + ending);
    await game.exited;
    assert.equal(game.stderr, '');
  });
}

test("locating a freeze runs none of the game's getters or hooks, and does not stop at a debugger statement", async (t) => {
  const thawed = scratch('thawed');
  const { game, viewer } = await playGame(
    t,
    `const { existsSync } = await import('node:fs');
    let calls = 0;
    Error.prepareStackTrace = () => String(++calls);
    function stuck() {
      for (let i = 0; !existsSync(${JSON.stringify(thawed)}); i++) { debugger; spin(this ? 5 : 6); }
    }
    stats.frame();
    stuck.call(Object.defineProperties(new Error(), { message: { get: () => ++calls }, name: { get: () => ++calls } }));
    stats.frame();
    say([calls]);`,
  );
  viewer.send(sampleRequest);
  await viewer.find(({ calls }) => calls?.some(({ name }) => name === 'stuck'));
  await writeFile(thawed, '');
  assert.deepEqual(await game.said.find(Array.isArray), [0]);
});

test('locating a freeze leaves WebAssembly its optimised code', async (t) => {
  const thawed = scratch('thawed');
  // A module whose one function, `f`, is empty.
  const bytes = [
    0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 7, 5, 1, 1, 102, 0, 0, 10, 4, 1, 2, 0, 11,
  ];
  const { game, viewer } = await playGame(
    t,
    `const { existsSync } = await import('node:fs');
    const { f } = new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array([${bytes}]))).exports;
    const tiers = new Set();
    stats.frame();
    while (!existsSync(${JSON.stringify(thawed)})) { f(); tiers.add(%IsTurboFanFunction(f)); }
    say([...tiers]);`,
    { nodeArgs: ['--allow-natives-syntax', '--no-liftoff'] },
  );
  viewer.send(sampleRequest);
  await viewer.find(({ calls }) => calls?.length);
  await writeFile(thawed, '');
  assert.deepEqual(await game.said.find(Array.isArray), [true]);
});

/** It lies in a file, since coverage leaves other scripts out. Unwatched, it counts 60 calls and a branch never taken. */
const covered = scratch('covered.mjs');
await writeFile(covered, 'export function update(i) { if (i < 0) { console.log(i); } return i; }');
const playCovered = `const { update } = await import(${JSON.stringify(pathToFileURL(covered))});
  const quit = stats.control('quit', false);
  for (let i = 0; i < 30; i++) { stats.frame(); update(i); }
  while (!quit.value) { stats.frame(); nap(2); }
  (function stuck() { for (const end = performance.now() + 900; performance.now() < end; ); })();
  for (let i = 0; i < 30; i++) { stats.frame(); update(i); }
  await stats.close();`;

function countsOfUpdate({ result }) {
  const { functions } = result.find(({ url }) => url.endsWith('covered.mjs'));
  return functions.find(({ functionName }) => functionName === 'update').ranges.map(({ count }) => count);
}

test('coverage that NODE_V8_COVERAGE asks for is right, and the game is either sampled or says why not', async (t) => {
  const folder = scratch('coverage');
  const { game, viewer } = await playGame(t, playCovered, { env: { NODE_V8_COVERAGE: folder } });
  viewer.send({ ...sampleRequest, allocations: true });
  await viewer.find(({ type, reason }) => type === 'profile' || /code coverage/.test(reason));
  await viewer.find(ofType('controls'));
  viewer.send({ type: 'set', name: 'quit', value: true });
  assert.deepEqual([await game.exited, game.stderr], [0, '']);
  const file = (await readdir(folder)).find((name) => name.endsWith('-0.json'));
  assert.deepEqual(countsOfUpdate(JSON.parse(await readFile(join(folder, file), 'utf8'))), [60, 0]);
});

test('coverage that a test runner measures through the inspector is right, although the game is sampled', async (t) => {
  const { game } = await sampleThenQuit(
    t,
    `${playCovered} say(await session.post('Profiler.takePreciseCoverage'));`,
    {
      before: `const session = new (await import('node:inspector/promises')).Session(); session.connect();
      await session.post('Profiler.enable');
      await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });`,
    },
  );
  assert.deepEqual(countsOfUpdate(await game.said.find(({ result }) => result)), [60, 0]);
});

test("a game's own --cpu-prof still works", async (t) => {
  const nodeArgs = ['--cpu-prof', `--cpu-prof-dir=${scratchFolder}`, '--cpu-prof-name=own'];
  const { game } = await sampleThenQuit(t, untilQuit, { nodeArgs });
  assert.equal(await game.exited, 0);
  // Node 20 itself complains, once, of any console profile that begins beside --cpu-prof.
  assert.match(game.stderr, /^(Cannot retrieve id.*\n.*consoleProfileStarted.*\n)?$/);
  const { nodes, samples } = JSON.parse(await readFile(join(scratchFolder, 'own'), 'utf8'));
  assert.ok(samples.length > 200 && nodes.some(({ callFrame }) => callFrame.functionName === 'spin'));
});

for (const when of ['before', 'after']) {
  test(`a game's own console.profile, begun ${when} sampling, still works`, async (t) => {
    const begin = `console.profile(); (function early() { spin(50); })();`;
    const { game, viewer } = await sampleThenQuit(
      t,
      `${untilQuit} ${when === 'after' ? begin : ''}
      for (let i = 0; i < 800; i++) { stats.frame(); spin(2); }
      console.profileEnd();
      for (;;) { stats.frame(); spin(2); }`,
      {
        before: `const session = new (await import('node:inspector')).Session(); session.connect(); session.post('Profiler.enable');
        session.on('Profiler.consoleProfileFinished', ({ params }) =>
          ['', 'default'].includes(params.title) &&
          say(params.profile.nodes.map(({ callFrame }) => callFrame.functionName)));
        ${when === 'before' ? begin : ''}`,
      },
    );
    assert.ok((await game.said.find(Array.isArray)).includes('early'));
    await viewer.next(ofType('profile'));
  });
}

const permission = process.allowedNodeEnvironmentFlags.has('--permission')
  ? '--permission'
  : '--experimental-permission';
const allowed = ['--allow-fs-read=*', '--allow-net'].filter((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);

for (const [where, reason, options] of [
  ['under the permission model', /permission model/, { nodeArgs: [permission, ...allowed] }],
  [
    'under the permission model with workers',
    /permission model/,
    { nodeArgs: [permission, ...allowed, '--allow-worker'] },
  ],
  ['under Bun', /Bun/, { before: `process.versions.bun = '1'` }],
  ['under Deno', /Deno/, { before: `process.versions.deno = '2'` }],
]) {
  test(`${where} a game with late frames runs on, and says why it has no samples`, async (t) => {
    const game = runScript(
      t,
      `${options.before ?? ''}; const stats = startStatsServer({ port: 0 }); say(await stats.ready);
      let i = 0; setInterval(() => { stats.frame(); if (++i % 20 === 0) spin(120); }, 2);`,
      options.nodeArgs,
    );
    const viewer = await watch(t, (await game.said.find(Boolean)).port);
    viewer.send(sampleRequest);
    assert.match((await viewer.find(ofType('unavailable'))).reason, reason);
    await viewer.find(() => viewer.frames().filter(([, duration]) => duration > 120e6).length >= 2);
  });
}

test('a game in a worker says why it has no samples', async (t) => {
  const source = `import { parentPort } from 'node:worker_threads'; import { startStatsServer } from '${sdkUrl}';
    const stats = startStatsServer({ port: 0 }); parentPort.postMessage(await stats.ready); setInterval(stats.frame, 5);`;
  const game = runScript(
    t,
    `new (await import('node:worker_threads')).Worker(${JSON.stringify(source)}, { eval: true }).on('message', say);`,
  );
  const viewer = await watch(t, (await game.said.find(Boolean)).port);
  assert.match((await viewer.find(ofType('unavailable'))).reason, /worker/);
  await viewer.find(Array.isArray);
});
