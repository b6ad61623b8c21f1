import assert from 'node:assert/strict';
import { test } from 'node:test';
import { maxViewerLineLength } from '../../../protocol/limits';
import { maxViewerLinesPerSecond } from '../../../sdk/src/server/viewer';
import { ofType, playGame, watch } from '../../support/sdkGame';

const loop = 'for (;;) { stats.frame(); nap(1); }';
const gravity = `const gravity = stats.control('gravity', 9.8, { min: 0, max: 20 }).onChange(say);`;

async function playControls(t, body, options?) {
  const playing = await playGame(t, body, options);
  return { ...playing, controls: (await playing.viewer.find(ofType('controls'))).controls };
}

test('the kind of a control is inferred from its value', async (t) => {
  const { controls } = await playControls(
    t,
    `stats.control('n', 1, { min: 0, max: 2, step: 0.5 }); stats.control('b', true); stats.control('t', 'hi');
     stats.control('c', '#ff8800'); stats.control('q', 'low', { choices: ['low', 'high'] }); stats.action('a', () => {});
     stats.control('bound', { speed: 3 }, 'speed', { max: 5 }); ${loop}`,
  );
  assert.deepEqual(
    controls.map(({ kind }) => kind),
    ['number', 'boolean', 'text', 'color', 'choice', 'action', 'number'],
  );
  assert.deepEqual(controls[0], {
    name: 'n',
    kind: 'number',
    value: 1,
    default: 1,
    min: 0,
    max: 2,
    step: 0.5,
  });
  assert.deepEqual([controls[6].value, controls[6].max], [3, 5]);
});

test('a change lands between frames of a loop that never yields, and every viewer sees it', async (t) => {
  const { game, viewer, port } = await playControls(
    t,
    `${gravity}
    for (;;) { stats.frame(); const before = gravity.value; nap(2); if (gravity.value !== before) process.exit(9); }`,
  );
  const other = await watch(t, port);
  await other.find(ofType('controls'));
  viewer.send({ type: 'set', name: 'gravity', value: 3.7 });
  assert.equal((await other.find(ofType('value', 'gravity'))).value, 3.7);
  await game.said.find((value) => value === 3.7);
  const [late] = (await (await watch(t, port)).find(ofType('controls'))).controls;
  assert.deepEqual([late.value, late.default], [3.7, 9.8]);
  await viewer.next(Array.isArray);
});

for (const [how, idle] of [
  ['waits in its event loop', 'stats.frame(); setInterval(() => {}, 1e6);'],
  ['is paused in a loop that never yields', 'for (;;) { stats.pause(); nap(5); }'],
]) {
  test(`a change lands while the game ${how}`, async (t) => {
    const { viewer } = await playControls(t, gravity + idle);
    viewer.send({ type: 'set', name: 'gravity', value: 1 });
    assert.equal((await viewer.find(ofType('value'))).value, 1);
  });
}

test('viewers are shown what the game accepted, and what it changes by itself', async (t) => {
  const { viewer } = await playControls(
    t,
    `
    const ship = { hp: 5, get speed() { return this.s ?? 1; }, set speed(value) { this.s = Math.round(value); } };
    stats.control('speed', ship, 'speed'); stats.control('hp', ship, 'hp'); stats.action('hit', () => ship.hp--); ${loop}`,
  );
  viewer.send({ type: 'set', name: 'speed', value: 2.4 });
  assert.equal((await viewer.find(ofType('value', 'speed'))).value, 2);
  viewer.send({ type: 'run', name: 'hit' });
  assert.equal((await viewer.find(ofType('value', 'hp'))).value, 4);
  assert.equal((await viewer.find(ofType('mark'))).label, 'hit');
});

test('controls can be added and removed while the game runs', async (t) => {
  const { viewer } = await playControls(
    t,
    `const swap = stats.action('swap', () => { swap.remove(); stats.control('new', 1); }); ${loop}`,
  );
  viewer.send({ type: 'run', name: 'swap' });
  assert.deepEqual(
    (await viewer.next(ofType('controls'))).controls.map(({ name }) => name),
    ['new'],
  );
});

test('a handler that throws or rejects is reported, and the game goes on', async (t) => {
  const { viewer } = await playControls(
    t,
    `
    stats.control('a', 1).onChange(() => { throw new Error('no'); });
    stats.action('b', async () => { throw new Error('later'); });
    stats.action('c', () => { throw Object.create(null); });
    setInterval(stats.frame, 1);`,
  );
  viewer.send({ type: 'set', name: 'a', value: 2 });
  for (const name of ['b', 'c']) viewer.send({ type: 'run', name });
  assert.equal((await viewer.find(ofType('error', 'a'))).message, 'no');
  assert.equal((await viewer.find(ofType('error', 'b'))).message, 'later');
  await viewer.find(ofType('error', 'c'));
  await viewer.next(Array.isArray);
});

test('anything but a declared control and a fitting value is refused with a reason, and changes nothing', async (t) => {
  const { viewer } = await playControls(
    t,
    `${gravity}
    stats.control('on', true); stats.control('tint', '#000000'); stats.control('q', 1, { choices: [1, 2] }); stats.control('name', 'x'); stats.action('go', () => {}); ${loop}`,
  );
  const refused = [
    ['gravity', 21, /at most 20/],
    ['gravity', -1, /at least 0/],
    ['gravity', '5', /finite number/],
    ['gravity', null, /finite number/],
    ['gravity', { valueOf: 1 }, /finite number/],
    ['on', 1, /true or false/],
    ['tint', 'red', /colour/],
    ['q', '1', /one of: 1, 2/],
    ['name', 'x'.repeat(2000), /up to 1024/],
    ['go', 1, /action/],
    ['nothing', 1, /no such/],
    ['__proto__', 1, /no such/],
    ['constructor', 1, /no such/],
  ];
  for (const [name, value, reason] of refused) {
    viewer.send({ type: 'set', name, value });
    assert.match((await viewer.next(ofType('error', name))).message, reason);
  }
  viewer.send({ type: 'run', name: 'gravity' });
  assert.match((await viewer.next(ofType('error'))).message, /not an action/);
  viewer.send({ type: 'set', name: 'on', value: false });
  assert.equal((await viewer.find(ofType('value'))).name, 'on');
});

test('__proto__ is a name like any other', async (t) => {
  const { viewer } = await playControls(
    t,
    `stats.control('__proto__', 1); stats.counter('__proto__').set(5); ${loop}`,
  );
  viewer.send({ type: 'set', name: '__proto__', value: 2 });
  assert.equal((await viewer.find(ofType('value', '__proto__'))).value, 2);
  assert.ok(Object.hasOwn((await viewer.find(Array.isArray))[2].counters, '__proto__'));
});

test('an HTTP request is closed, and changes nothing', async (t) => {
  const { viewer, port } = await playControls(t, gravity + loop);
  const browser = await watch(t, port, false);
  browser.socket.write(
    'POST / HTTP/1.1\r\nHost: x\r\n\r\n{"type":"hello","protocol":1}\n{"type":"set","name":"gravity","value":1}\n',
  );
  await browser.untilClosed();
  viewer.send({ type: 'set', name: 'gravity', value: 2 });
  assert.equal((await viewer.find(ofType('value'))).value, 2);
});

for (const [what, text] of [
  ['an endless line', 'x'.repeat(maxViewerLineLength + 1)],
  ['a flood', '{"type":"other"}\n'.repeat(20 * maxViewerLinesPerSecond)],
]) {
  test(`a viewer that sends ${what} is closed, and the others go on`, async (t) => {
    const { viewer, port } = await playControls(t, gravity + loop);
    const rude = await watch(t, port);
    rude.socket.write(text);
    await rude.untilClosed();
    assert.ok(await viewer.next(Array.isArray));
  });
}

test('on a host that others can reach, controls and sampling are off unless an option turns them on', async (t) => {
  const { viewer } = await playGame(t, gravity + loop, { options: { host: '0.0.0.0' } });
  assert.equal(viewer.items[0].sampling, false);
  for (const request of [
    { type: 'set', name: 'gravity', value: 1 },
    { type: 'sample', on: true },
  ]) {
    viewer.send(request);
    assert.match((await viewer.next(ofType('error'))).message, /remoteControl/);
  }
  assert.equal(viewer.items.some(ofType('controls')), false);

  const allowed = await playControls(t, gravity + loop, {
    options: { host: '0.0.0.0', remoteControl: true },
  });
  allowed.viewer.send({ type: 'set', name: 'gravity', value: 1 });
  assert.equal((await allowed.viewer.find(ofType('value'))).value, 1);
});
