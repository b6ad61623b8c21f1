import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import WebSocket from 'ws';
import { stacksNotice } from '../../../sdk/src/server/stacks';
import { Inbox, ofType, playGame } from '../../support/sdkGame';

const hitching = `function slow() { spin(80); }
  for (let i = 1; ; i++) { stats.frame(); if (i % 30 === 0) slow(); else nap(2); }`;
const names = (calls) => calls.map(({ name }) => name);
const isSlow = (frame) => frame[1] > 80e6;

test('a late frame is sampled only while a viewer asks, and its stacks follow it', async (t) => {
  const { viewer } = await playGame(t, hitching);
  await viewer.find(() => viewer.frames().filter(isSlow).length >= 2);
  assert.equal(viewer.items.some(ofType('stacks')), false);

  viewer.send({ type: 'sample', on: true });
  const notice = await viewer.find((item) => item.stacks?.some(({ calls }) => names(calls).includes('slow')));
  const [, duration, { overhead }] = viewer.items
    .slice(0, viewer.items.indexOf(notice))
    .findLast((frame) => frame[0] <= notice.when);
  assert.ok(duration > 80e6 && overhead > 0);
});

test('a frame that does not end is a freeze, with where it is stuck, while it lasts', async (t) => {
  const { viewer } = await playGame(
    t,
    'function stuck() { for (;;); } stats.frame(); stats.frame(); stuck();',
  );
  assert.ok((await viewer.find(ofType('freeze'))).duration >= 500e6);
  viewer.send({ type: 'sample', on: true });
  assert.equal((await viewer.find((item) => item.calls?.length)).calls[0].name, 'stuck');
});

test('a game that is blocked in native code is a freeze too, with no place guessed', async (t) => {
  const { viewer } = await playGame(t, 'stats.frame(); stats.frame(); untilTold();');
  assert.equal((await viewer.find(ofType('freeze'))).calls, undefined);
});

test('a game that exits in the middle of a sampled frame prints nothing', async (t) => {
  const { game, viewer } = await playGame(
    t,
    `const quit = stats.control('quit', false);
    while (!quit.value) { stats.frame(); nap(1); } spin(100); process.exit(0);`,
  );
  await viewer.find(ofType('controls'));
  viewer.send({ type: 'sample', on: true });
  viewer.send({ type: 'set', name: 'quit', value: true });
  assert.equal(await game.exited, 0);
  assert.equal(game.stderr, '');
});

test('sampling neither stops at a debugger statement nor disturbs the stacks of errors', async (t) => {
  const { viewer } = await playGame(
    t,
    `const hook = (Error.prepareStackTrace = () => 'mine'); Error.stackTraceLimit = 3;
    for (;;) { stats.frame(); spin(40); debugger; if (Error.prepareStackTrace !== hook || Error.stackTraceLimit !== 3) process.exit(9); for (let i = 0; i < 9; i++) stats.frame(); }`,
  );
  viewer.send({ type: 'sample', on: true });
  await viewer.find(() => viewer.items.filter(ofType('stacks')).length >= 3);
  assert.equal(viewer.items.some(ofType('pause')), false);
});

for (const on of [true, false]) {
  test(`a stop at a breakpoint is a gap, with sampling ${on ? 'on' : 'off'}`, async (t) => {
    const { game, viewer } = await playGame(
      t,
      `say((await import('node:inspector')).url());
       stats.action('stop', () => { stats.mark('stopping'); debugger; }); for (;;) { stats.frame(); nap(2); }`,
      { nodeArgs: ['--inspect=127.0.0.1:0'] },
    );
    const client = new WebSocket(await game.said.find((_, i) => i === 1));
    const events = new Inbox();
    t.after(() => client.terminate());
    client.on('message', (data) => events.add(JSON.parse(data))).on('error', () => {});
    await once(client, 'open');
    client.send(JSON.stringify({ id: 1, method: 'Debugger.enable' }));
    await Promise.all([events.find(({ id }) => id === 1), viewer.find(ofType('controls'))]);

    viewer.send({ type: 'sample', on });
    viewer.send({ type: 'run', name: 'stop' });
    assert.equal((await viewer.find(ofType('pause'))).reason, 'debugger');
    client.send(JSON.stringify({ id: 2, method: 'Debugger.resume' }));
    const { when } = await viewer.find(({ label }) => label === 'stopping');
    await viewer.find((frame) => frame[0] > when);
    assert.deepEqual(
      viewer.frames().filter(([start, duration]) => start <= when && when < start + duration),
      [],
    );
  });
}

test('a cause at the start of a busy frame outweighs the usual work after it', () => {
  const at = (name, times) =>
    times.map((atMs) => ({ atMs, calls: [{ name, url: 'game.js', line: 1, column: 1 }] }));
  const samples = [...at('cause', [20, 25, 29]), ...at('render', [32, 35, 38, 41, 44, 46])];
  const { stacks } = stacksNotice({ whenMs: 0, durationMs: 46.7, usualMs: 16.7 }, samples);
  assert.deepEqual(
    stacks.map(({ calls, samples }) => [calls[0].name, samples]),
    [
      ['cause', 3],
      ['render', 6],
    ],
  );
});
