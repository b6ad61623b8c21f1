/** Being watched must not change a game, nor get in the way of its own tools. */
import assert from 'node:assert/strict';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { scratch, scratchFolder } from '../../support/captures';
import { ofType, playGame, runScript, sdkUrl, watch } from '../../support/sdkGame';

const mix = new URL('../../fixtures/sharedState.mjs', import.meta.url).href;
const untilQuit = `const quit = stats.control('quit', false); while (!quit.value) { stats.frame(); spin(2); }`;

/** Plays a game that begins with `untilQuit` until it has been sampled, and then lets it go on. */
async function sampleThenQuit(t, body, options?) {
  const played = await playGame(t, body, options);
  played.viewer.send({ type: 'sample', on: true });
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
  viewer.send({ type: 'sample', on: true });
  await viewer.find(({ type, calls }) => type === 'freeze' && calls?.length);
  await writeFile(located, '');
  assert.deepEqual(await game.said.find(Array.isArray), expected);

  const messages = await viewer.untilClosed();
  const sampled = new Set(
    messages.flatMap(({ stacks = [] }) => stacks.flatMap(({ calls }) => calls.map(({ name }) => name))),
  );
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

test('with no viewer asking for samples, no inspector is connected, even in a freeze', async (t) => {
  // Node prints a line if a signal ends a process with a session from another thread. Its own are counted.
  const before = `const { Session } = await import('node:inspector'); let open = 0;
    for (const [name, step] of [['connect', 1], ['disconnect', -1]]) {
      const call = Session.prototype[name];
      Session.prototype[name] = function () { open += step; return call.call(this); };
    }`;
  const { game, viewer } = await playGame(
    t,
    `${untilQuit} say([open]); spin(700); process.kill(process.pid, 'SIGINT');`,
    { before },
  );
  viewer.send({ type: 'sample', on: true });
  await viewer.find(ofType('profile'));
  viewer.send({ type: 'sample', on: false });
  viewer.send({ type: 'set', name: 'quit', value: true });
  await game.exited;
  assert.deepEqual([await game.said.find(Array.isArray), game.stderr], [[0], '']);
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
    viewer.send({ type: 'sample', on: true });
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
