import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import WebSocket from 'ws';
import { unpackProfile } from '../../../protocol/profile';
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
  const [, duration] = viewer.items
    .slice(0, viewer.items.indexOf(notice))
    .findLast((frame) => frame[0] <= notice.when);
  assert.ok(duration > 80e6);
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

test('a freeze in a loop around a library call names the loop, and ends when the loop does', async (t) => {
  const { viewer } = await playGame(
    t,
    'function stuck() { while (performance.now() < end); } stats.frame(); const end = performance.now() + 2500; stuck(); stats.frame();',
  );
  viewer.send({ type: 'sample', on: true });
  await viewer.find((frame) => frame[1] > 2400e6);
  const places = viewer.items
    .filter(({ calls }) => calls?.length)
    .map(({ calls }) => calls.find(({ url }) => !url.startsWith('node:')).name);
  assert.deepEqual([...new Set(places)], ['stuck']);
});

test('a game that is blocked in native code is a freeze too, with no place guessed', async (t) => {
  const { viewer } = await playGame(t, 'stats.frame(); stats.frame(); untilTold();');
  assert.equal((await viewer.find(ofType('freeze'))).calls, undefined);
});

test('sampling neither stops at a debugger statement nor disturbs the stacks of errors', async (t) => {
  const { viewer } = await playGame(
    t,
    `const hook = (Error.prepareStackTrace = () => 'mine'); Error.stackTraceLimit = 3;
    for (;;) { stats.frame(); spin(40); debugger; if (Error.prepareStackTrace !== hook || Error.stackTraceLimit !== 3) process.exit(9); for (let i = 0; i < 9; i++) stats.frame(); }`,
  );
  viewer.send({ type: 'sample', on: true });
  await viewer.find(() => viewer.items.filter(ofType('stacks')).length >= 3);
  assert.equal(
    viewer.items.some(({ reason }) => reason === 'debugger'),
    false,
  );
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

test('starting the profiler is a gap with its reason, and hand-overs are overhead', async (t) => {
  const { viewer } = await playGame(t, 'for (;;) { stats.frame(); spin(4); }');
  await viewer.find(Array.isArray);
  viewer.send({ type: 'sample', on: true });
  const pause = await viewer.find(ofType('pause'));
  assert.equal(pause.reason, 'profiler');
  const at = viewer.items.indexOf(pause);
  const [when, duration] = viewer.items.slice(0, at).findLast(Array.isArray);
  assert.ok((await viewer.find(Array.isArray, at))[0] > when + duration + 1e6);
  await viewer.find(() => viewer.frames().filter((frame) => frame[2]?.overhead > 0).length >= 5);
  assert.equal(viewer.items.filter(ofType('pause')).length, 1);
});

test('the profile covers every frame, and tells work from waiting', async (t) => {
  const { viewer } = await playGame(
    t,
    `function work() { spin(10); }
    for (;;) { stats.frame(); work(); await new Promise((resolve) => setTimeout(resolve, 10)); }`,
  );
  viewer.send({ type: 'sample', on: true });
  const profile = await viewer.find(ofType('profile'));
  const samples = unpackProfile(profile);
  const last = samples.at(-1);
  const share = (matches) =>
    samples.filter(matches).reduce((sum, { duration }) => sum + duration, 0) / (last.when - profile.when);
  assert.ok(share(({ calls }) => names(calls).includes('work')) > 0.25);
  assert.ok(share(({ calls }) => !calls.length) > 0.25);
  const [when, duration] = viewer.items.slice(0, viewer.items.indexOf(profile)).findLast(Array.isArray);
  assert.ok(when + duration > last.when);
});

test('a hitch in a function that is always busy is put on the line that ran more than usual', async (t) => {
  const { viewer } = await playGame(
    t,
    `function update(usual, extra) {
      let sum = 0;
      for (let i = 0; i < usual; i++) sum = (sum * 31 + i) | 0;
      for (let i = 0; i < extra; i++) sum = (sum * 37 + i) | 0;
      return sum;
    }
    for (let i = 0; i < 300; i++) update(1e4, 1e4);
    for (let i = 1; ; i++) { stats.frame(); update(3e6, i % 150 ? 0 : 3e7); }`,
  );
  viewer.send({ type: 'sample', on: true });
  await viewer.find(ofType('profile'));
  const isPlanted = ({ stacks }) => stacks?.[0].calls[0]?.name === 'update' && stacks[0].samples >= 15;
  const [site] = (await viewer.next(isPlanted)).stacks[0].calls;
  assert.equal(site.line - site.start[0], 3);
});

for (const on of [true, false]) {
  const skip = process.platform === 'win32' && 'Windows has no SIGSTOP.';
  test(`a stopped process is the system's doing, with sampling ${on ? 'on' : 'off'}`, { skip }, async (t) => {
    const { game, viewer } = await playGame(
      t,
      'function busy() { spin(5); } for (;;) { stats.frame(); busy(); }',
    );
    viewer.send({ type: 'sample', on });
    await viewer.find(on ? ofType('profile') : Array.isArray);
    game.child.kill('SIGSTOP');
    // The wait is what is being tested.
    await sleep(700);
    game.child.kill('SIGCONT');
    const stall = await viewer.find(({ kind, duration }) => kind === 'system' && duration > 500e6);
    await viewer.next((frame) => frame[0] > stall.when + 1e9);
    const stacks =
      viewer.items.find(({ type, when }) => type === 'stacks' && when === stall.when)?.stacks ?? [];
    assert.deepEqual(
      stacks.filter(({ calls, duration }) => calls.length && duration > 100e6),
      [],
    );
    assert.equal(viewer.items.some(ofType('freeze')), false);
  });
}

test('a game that shuts down slowly but cleanly does not end frozen', async (t) => {
  const { game, viewer } = await playGame(t, 'stats.frame(); stats.frame(); untilTold();');
  await viewer.find(ofType('freeze'));
  game.tell();
  assert.equal((await viewer.untilClosed()).at(-1).type, 'pause');
});
