import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { maxViewers } from '../../../sdk/src/server/hub';
import { ofType, playGame, runScript, watch } from '../../support/sdkGame';

const forever = 'for (;;) { stats.frame(); nap(2); }';

async function holdPort(t) {
  const server = createServer().listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  return server.address().port;
}

test('a loop that never yields is served live, after a hello', async (t) => {
  const { viewer } = await playGame(t, forever, { options: { name: 'asteroids', targetFps: 144 } });
  await viewer.find(() => viewer.frames().length >= 20);
  const { type, protocol, name, unit, targetFps } = viewer.items[0];
  assert.deepEqual([type, protocol, name, unit, targetFps], ['hello', 1, 'asteroids', 'ns', 144]);
  const frames = viewer.frames();
  for (const [i, [when, duration]] of frames.slice(0, -1).entries()) {
    assert.ok(Number.isInteger(when) && Number.isInteger(duration));
    assert.ok(Math.abs(when + duration - frames[i + 1][0]) <= 1, 'a frame lasts until the next begins');
  }
});

for (const [ending, code, exitCode] of [
  ['runs to its end', '', 0],
  ['calls process.exit', 'process.exit(3)', 3],
  ['throws', 'throw new Error("boom")', 1],
  ['calls close', 'await stats.close()', 0],
  ['calls close and exits without waiting', 'stats.close(); process.exit(0)', 0],
]) {
  test(`when a game ${ending}, it exits and its last frames arrive`, async (t) => {
    const { game, viewer } = await playGame(
      t,
      `for (let i = 0; i < 500; i++) stats.record(i * 10, 10); ${code}`,
    );
    await viewer.untilClosed();
    assert.equal(await game.exited, exitCode);
    assert.equal(viewer.frames().length, 500);
    assert.deepEqual(viewer.frames()[499].slice(0, 2), [4_990_000_000, 10_000_000]);
  });
}

test('a game with no viewer exits by itself, and prints nothing', async (t) => {
  const game = runScript(
    t,
    'const stats = startStatsServer({ port: 0 }); stats.control("a", 1); stats.frame(); stats.frame();',
  );
  assert.equal(await game.exited, 0);
  assert.equal(game.stderr, '');
});

test('a taken port is one warning and a result, and the game goes on', async (t) => {
  const port = await holdPort(t);
  const game = runScript(
    t,
    `const stats = startStatsServer({ port: ${port} });
     say((await stats.ready).error.message);
     for (let i = 0; i < 1e6; i++) stats.frame();
     await stats.close();`,
  );
  assert.equal(await game.exited, 0);
  const message = `Port ${port} is in use. Close the other program, or pass { port }.`;
  assert.deepEqual(game.said.items, [message]);
  assert.equal(game.stderr, `frame-stats: ${message}\n`);
});

test('options that make no sense are a result, never a crash', async (t) => {
  const game = runScript(
    t,
    `for (const port of [-1, 1e6, NaN]) say((await startStatsServer({ port, targetFps: -3, name: 7 }).ready).error.message);`,
  );
  assert.equal(await game.exited, 0);
  assert.equal(
    game.said.items.filter((message) => message.startsWith('Cannot listen on 127.0.0.1')).length,
    3,
  );
});

test('close frees the port, and calls after it do nothing', async (t) => {
  const game = runScript(
    t,
    `const first = startStatsServer({ port: 0 });
     const { port } = await first.ready;
     await first.close(); await first.close();
     first.frame(); first.frame(); first.mark('late'); first.thread('late');
     say((await startStatsServer({ port }).ready).port === port);`,
  );
  assert.equal(await game.exited, 0);
  assert.deepEqual(game.said.items, [true]);
});

test('a disabled SDK serves nothing, and its handles still work', async (t) => {
  const game = runScript(
    t,
    `const stats = startStatsServer({ enabled: false });
     const world = { gravity: 3 };
     stats.frame(); stats.counter('n').add(); attachStats(stats.thread('audio')).frame();
     stats.control('g', world, 'gravity').value = 4;
     say([stats.zone('z').measure(() => 7), stats.control('on', true).value, world.gravity, 'error' in (await stats.ready)]);`,
  );
  assert.equal(await game.exited, 0);
  assert.deepEqual(game.said.items, [[7, true, 4, true]]);
});

test('a plain stream holds nothing but pairs', async (t) => {
  const body = `stats.control('a', 1); for (;;) { stats.begin(); stats.zone('z').measure(() => nap(1)); stats.mark('m'); stats.end(); }`;
  const { viewer } = await playGame(t, body, { options: { plain: true }, greet: false });
  await viewer.find((_, i) => i === 50);
  assert.ok(viewer.items.every((item) => item.length === 2 && item.every(Number.isInteger)));
});

test('without worker threads, the game is served from its event loop and still exits', async (t) => {
  const before = `import threads from 'node:worker_threads'; import { syncBuiltinESMExports } from 'node:module';
    threads.Worker = undefined; syncBuiltinESMExports()`;
  const game = runScript(
    t,
    `${before};
     const stats = startStatsServer({ port: 0 });
     const timer = setInterval(stats.frame, 2);
     stats.action('quit', () => clearInterval(timer));
     say(await stats.ready);`,
  );
  const viewer = await watch(t, (await game.said.find(Boolean)).port);
  await Promise.all([viewer.find(Array.isArray), viewer.find(ofType('controls'))]);
  assert.equal(viewer.items[0].sampling, false);
  viewer.send({ type: 'run', name: 'quit' });
  assert.equal(await game.exited, 0);
});

test('a hundred viewers each get every frame, and one past the limit is turned away', async (t) => {
  const { game, viewer, port } = await playGame(
    t,
    'untilTold(); for (let i = 0; i < 200; i++) stats.record(i, 1); await stats.close();',
  );
  const viewers = [viewer];
  while (viewers.length < maxViewers) viewers.push(await watch(t, port));
  await Promise.all(viewers.map((each) => each.find(ofType('hello'))));
  assert.deepEqual(await (await watch(t, port)).untilClosed(), []);
  game.tell();
  for (const each of viewers) assert.equal((await each.untilClosed()).filter(Array.isArray).length, 200);
});

test('viewers that come and go leave room for more', async (t) => {
  const { port } = await playGame(t, 'untilTold();');
  for (let i = 0; i < 3 * maxViewers; i++) {
    const visitor = await watch(t, port, i % 2 === 0);
    await visitor.find(ofType('hello'));
    visitor.socket.destroy();
  }
  assert.equal((await (await watch(t, port)).find(Boolean)).type, 'hello');
});

test('a viewer that stops reading loses frames and is told how many, and the others lose none to it', async (t) => {
  const total = 600_000;
  const body = `untilTold();
    for (let i = 0; i < ${total}; i++) { stats.record(1e6 + i, 1); if (i % 20000 === 19999) { say(i); untilTold(); } }
    await stats.close();`;
  const { game, viewer: keen, port } = await playGame(t, body);
  const stuck = await watch(t, port);
  await stuck.find(ofType('hello'));
  stuck.socket.pause();
  game.tell();
  for (let sent = 20_000; sent <= total; sent += 20_000) {
    await keen.find((frame) => frame[0] === (1e6 + sent - 1) * 1e6, sent - 1);
    if (sent === total) stuck.socket.resume();
    game.tell();
  }
  const dropped = (await stuck.untilClosed())
    .filter(ofType('dropped'))
    .reduce((sum, { frames }) => sum + frames, 0);
  assert.ok(dropped > 0);
  assert.equal(stuck.frames().length + dropped, total);
  assert.equal(keen.frames().length, total);
});

test('frames that outrun the server are dropped and counted', async (t) => {
  const total = 3_000_000;
  const { viewer } = await playGame(
    t,
    `for (let i = 0; i < ${total}; i++) stats.record(i, 1); await stats.close();`,
  );
  const dropped = (await viewer.untilClosed())
    .filter(ofType('dropped'))
    .reduce((sum, { frames }) => sum + frames, 0);
  assert.equal(viewer.frames().length + dropped, total);
});

test('a reader that closes its half at once, as nc does, is still served', async (t) => {
  const { viewer } = await playGame(t, forever, { greet: false });
  viewer.socket.end();
  const count = viewer.frames().length;
  await viewer.find(() => viewer.frames().length > count + 100);
  assert.equal(viewer.isClosed, false);
});
