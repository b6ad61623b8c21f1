/** Frames that do not end: freezes, breakpoints, stopped processes and exits. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import WebSocket from 'ws';
import { scratch } from '../support/captures';
import { cliPath } from '../support/native';
import { sampleRequest, samplesIn, totalOf } from '../support/samples';
import { Inbox, ofType, playGame, sdkUrl } from '../support/sdkGame';

const lastWord = (messages) => messages.findLast(({ type = 'frame' }) => /^(frame|freeze|pause)$/.test(type));

test('a frame that does not end is a freeze, and its optimised loop is named while it lasts', async (t) => {
  const { viewer } = await playGame(
    t,
    'function stuck() { for (;;); } function load() { stuck(); } stats.frame(); stats.frame(); load();',
  );
  assert.ok((await viewer.find(ofType('freeze'))).duration >= 500e6);
  viewer.send(sampleRequest);
  const { calls } = await viewer.find((item) => item.calls?.length);
  assert.deepEqual([calls[0].name, calls[1].name], ['stuck', 'load']);
});

test('a freeze in a loop around a library call names the loop', async (t) => {
  const { viewer } = await playGame(
    t,
    'function stuck() { while (performance.now()); } stats.frame(); stuck();',
  );
  viewer.send(sampleRequest);
  const { calls } = await viewer.find((item) => item.calls?.length);
  assert.equal(calls.find(({ url }) => !url.startsWith('node:')).name, 'stuck');
});

test('a game that is blocked in native code is a freeze too, with no place guessed', async (t) => {
  const { viewer } = await playGame(t, 'stats.frame(); stats.frame(); untilTold();');
  assert.equal((await viewer.find(ofType('freeze'))).calls, undefined);
});

for (const [how, ending] of [
  ['in exit(0)', 'process.exit(0)'],
  ['by returning', ''],
]) {
  test(`a freeze that ends ${how} is the last word, with its full length and its place`, async (t) => {
    const { game, viewer } = await playGame(
      t,
      `const quit = stats.control('quit', false); while (!quit.value) { stats.frame(); nap(2); }
      function save() { untilTold(); nap(100); }
      save(); ${ending}`,
    );
    viewer.send(sampleRequest);
    await viewer.find(ofType('profile'));
    viewer.send({ type: 'set', name: 'quit', value: true });
    const first = await viewer.find(
      ofType('freeze'),
      viewer.items.indexOf(await viewer.find(ofType('value'))),
    );
    game.tell();
    const { type, duration, calls } = lastWord(await viewer.untilClosed());
    assert.deepEqual([type, await game.exited, game.stderr], ['freeze', 0, '']);
    assert.ok(duration > first.duration + 90e6 && calls.some(({ name }) => name === 'save'));
  });
}

test('a recording that ends in a freeze and exit(0) fails check, and one without the freeze passes', async (t) => {
  const check = async (frozenMs) => {
    const path = scratch(`exit-${frozenMs}.frames.ndjson`);
    const game = `import { startStatsServer } from '${sdkUrl}'; const stats = startStatsServer({ port: 0 });
      const nap = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
      for (let i = 0; i < 100; i++) { stats.frame(); nap(2); } nap(${frozenMs}); process.exit(0);`;
    const cli = (...args) =>
      once(spawn(process.execPath, [cliPath, ...args], { stdio: 'ignore', signal: t.signal }), 'exit');
    await cli('record', path, '--no-sampling', '--', process.execPath, '--input-type=module', '-e', game);
    return (await cli('check', path, '--min-fps', '1'))[0];
  };
  assert.deepEqual([await check(1200), await check(0)], [1, 0]);
});

for (const [what, ending] of [
  ['says that it is done', 'untilTold(); await stats.close();'],
  [
    'stops drawing, and then runs out of things to do',
    `process.stdin.once('data', () => process.stdin.destroy());`,
  ],
]) {
  test(`a game that ${what} does not end frozen, however long that takes`, async (t) => {
    const { game, viewer } = await playGame(t, `stats.frame(); stats.frame(); ${ending}`);
    await viewer.find(ofType('freeze'));
    game.tell();
    assert.equal(lastWord(await viewer.untilClosed()).type, 'pause');
  });
}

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

    viewer.send({ ...sampleRequest, on });
    viewer.send({ type: 'run', name: 'stop' });
    await viewer.find(({ type, reason }) => type === 'pause' && reason === 'debugger');
    client.send(JSON.stringify({ id: 2, method: 'Debugger.resume' }));
    const { when } = await viewer.find(({ label }) => label === 'stopping');
    await viewer.find((frame) => frame[0] > when);
    assert.deepEqual(
      viewer.frames().filter(([start, duration]) => start <= when && when < start + duration),
      [],
    );
  });
}

const skip = process.platform === 'win32' && 'Windows has no SIGSTOP.';

/** Stops a busy game for `ms`. The wait is what is being tested. */
async function stopFor(t, ms, on) {
  const { game, viewer } = await playGame(
    t,
    'function busy() { spin(5); } for (;;) { stats.frame(); busy(); }',
  );
  viewer.send({ ...sampleRequest, on });
  await viewer.find(ofType(on ? 'profile' : 'usage'));
  game.child.kill('SIGSTOP');
  await sleep(ms);
  game.child.kill('SIGCONT');
  return viewer;
}

describe('a stopped process', { skip, concurrency: true }, () => {
  for (const on of [true, false]) {
    test(`is the system's doing, with sampling ${on ? 'on' : 'off'}`, async (t) => {
      const viewer = await stopFor(t, 1500, on);
      const stall = await viewer.find(({ kind, duration }) => kind === 'system' && duration > 700e6);
      const [start, duration] = viewer.frames().findLast(([when]) => when <= stall.when);
      assert.ok(stall.when + stall.duration <= start + duration + 1e3);
      await viewer.find(({ type, when }) => type === (on ? 'profile' : 'usage') && when > start + duration);
      const within = ({ when }) => when >= start && when < start + duration;
      assert.ok(totalOf(samplesIn(viewer.items), within) <= duration - stall.duration + 10e6);
      assert.ok(!viewer.items.some(({ type, when }) => type === 'freeze' && when === start));
    });
  }

  test('is a gap if it stands still for more than ten seconds', async (t) => {
    const viewer = await stopFor(t, 11_500, false);
    const at = viewer.items.indexOf(await viewer.find(ofType('pause')));
    const [when, duration] = viewer.items.slice(0, at).findLast(Array.isArray);
    assert.ok((await viewer.find(Array.isArray, at))[0] - when - duration > 10e9);
  });
});
