/** Bun, Deno and Electron are no dependencies of the project, so Node is made to act as each does where they differ. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ofType, playGame, runScript, watch } from '../support/sdkGame';

const loop = 'setInterval(stats.frame, 5);';

test('a game that may not read its environment, as under Deno, is served', async (t) => {
  const before = `process.env = new Proxy({}, {
    get(_, name) {
      if (/^(npm_|FRAME_STATS)/.test(String(name))) throw new Error('Requires env access');
    },
  })`;
  const { game, viewer } = await playGame(t, loop, { before });
  await viewer.find(Array.isArray);
  assert.deepEqual([(await viewer.find(ofType('hello'))).protocol, game.stderr], [1, '']);
});

test('under Bun, heap use comes from the call that does not walk the heap', async (t) => {
  const before = `process.versions.bun = '1'; process.memoryUsage = () => ({ heapUsed: 1234e6 })`;
  const { viewer } = await playGame(t, loop, { before });
  const frame = await viewer.find((message) => message[2]?.counters);
  assert.deepEqual(frame[2].counters, { 'heap MB': 1234 });
});

test("a game with the DOM's timers and no shared memory, as in an Electron renderer, is served", async (t) => {
  const game = runScript(
    t,
    `delete globalThis.SharedArrayBuffer;
    for (const name of ['setTimeout', 'setInterval']) {
      const start = globalThis[name];
      globalThis[name] = (...args) => Number(start(...args));
    }
    const stats = startStatsServer({ port: 0 });
    ${loop}
    say(await stats.ready);`,
  );
  const viewer = await watch(t, (await game.said.find(Boolean)).port);
  await viewer.find(Array.isArray);
  assert.deepEqual([(await viewer.find(ofType('hello'))).sampling, game.stderr], [false, '']);
});
