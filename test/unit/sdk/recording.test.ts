import assert from 'node:assert/strict';
import { test } from 'node:test';
import { maxZoneNames, maxZonesPerFrame } from '../../../protocol/limits';
import { ofType, playGame, sdkUrl, watch } from '../../support/sdkGame';

async function record(t, body) {
  const { viewer } = await playGame(t, `${body}; await stats.close();`);
  await viewer.untilClosed();
  return viewer;
}

const zoneNames = ([, , detail]) => detail?.zones?.map(([name]) => name) ?? [];

test('begin and end give the work beside the frame time', async (t) => {
  const viewer = await record(t, 'stats.begin(); spin(5); stats.end(); spin(5); stats.begin()');
  const [[, duration, { work }]] = viewer.frames();
  assert.ok(work >= 5e6 && duration - work >= 5e6);
});

test('the time from a pause to the next frame is in no frame', async (t) => {
  const viewer = await record(
    t,
    'stats.frame(); stats.frame(); stats.pause(); stats.pause(); nap(30); stats.frame(); stats.frame()',
  );
  const [first, second] = viewer.frames();
  assert.deepEqual(
    viewer.items.map((item) => item.type ?? 'frame').filter((type) => /frame|pause/.test(type)),
    ['frame', 'pause', 'frame'],
  );
  assert.ok(second[0] - first[0] - first[1] >= 29e6);
});

test('times that are not finite, or negative, are refused with one warning', async (t) => {
  const viewer = await record(
    t,
    'for (const bad of [NaN, -1, Infinity, undefined]) { stats.record(bad, 1); stats.record(1, bad); } stats.record(2, 1)',
  );
  assert.deepEqual(
    viewer.frames().map((frame) => frame.slice(0, 2)),
    [[2e6, 1e6]],
  );
  assert.equal(viewer.items.filter(ofType('warning')).length, 1);
});

test('a zone inside another lies within its times', async (t) => {
  const viewer = await record(
    t,
    `stats.frame(); stats.zone('outer').measure(() => { spin(1); stats.zone('in "quotes"').measure(() => spin(2)); spin(1); }); stats.frame()`,
  );
  const [outer, inner] = viewer.frames()[0][2].zones;
  assert.deepEqual([outer[0], inner[0]], ['outer', 'in "quotes"']);
  assert.ok(inner[1] > outer[1] && inner[1] + inner[2] < outer[1] + outer[2] && inner[2] >= 2e6);
});

test('a zone that is left open, ended twice or throws spoils no later frame', async (t) => {
  const viewer = await record(
    t,
    `const [open, thrower, good] = ['open', 'thrower', 'good'].map(stats.zone);
     stats.frame(); open.begin();
     stats.frame(); open.end(); open.end();
     try { thrower.measure(() => { open.begin(); throw new Error('x'); }); } catch (error) { stats.mark(error.message); }
     stats.frame(); good.begin(); good.end();
     stats.frame()`,
  );
  assert.deepEqual(viewer.frames().map(zoneNames), [['open'], ['thrower', 'open'], ['good']]);
  for (const [, duration, { zones }] of viewer.frames())
    assert.ok(zones.every(([, offset, length]) => offset + length <= duration + 2));
  assert.equal(viewer.items.find(ofType('mark')).label, 'x');
});

test('zones past the limits are left out and reported', async (t) => {
  const viewer = await record(
    t,
    `stats.frame(); for (let i = 0; i < 1000; i++) stats.zone('same').measure(() => {});
    stats.frame(); for (let i = 0; i < 1000; i++) stats.zone('zone ' + i).measure(() => {}); stats.frame()`,
  );
  const [many, distinct] = viewer.frames();
  assert.deepEqual([many[2].zones.length, many[2].zonesDropped], [maxZonesPerFrame, 1000 - maxZonesPerFrame]);
  assert.equal(distinct[2].zones.length, maxZoneNames - 1);
  assert.equal(viewer.items.filter(ofType('warning')).length, 1);
});

test('a counter that is added to starts each frame at zero, and one that is set holds', async (t) => {
  const viewer = await record(
    t,
    `const [calls, alive] = ['calls', 'alive'].map(stats.counter);
    stats.frame(); calls.add(); calls.add(2); alive.set(10); stats.frame(); alive.add(1); stats.frame(); alive.set(NaN); stats.frame()`,
  );
  const counters = viewer.frames().map(([, , { counters }]) => [counters.calls, counters.alive]);
  assert.deepEqual(counters, [
    [3, 10],
    [0, 11],
    [0, undefined],
  ]);
});

test('heap use is a counter, and a collection is reported with its time', async (t) => {
  const body = `const kept = Array.from({ length: 1e6 }, () => ({})); setInterval(() => { stats.frame(); gc(); }, 20, kept);`;
  const { viewer } = await playGame(t, body, { nodeArgs: ['--expose-gc'] });
  assert.ok((await viewer.find((frame) => frame[2]?.counters))[2].counters['heap MB'] > 1);
  const { when, duration } = await viewer.next(ofType('gc'));
  const [start, length] = await viewer.find((frame) => frame[0] + frame[1] > when);
  assert.ok(duration >= 1e6 && start <= when && when + duration <= start + length);
});

test('a late viewer is told where each zone was declared, and gets no old frame', async (t) => {
  const { game, viewer, port } = await playGame(
    t,
    `stats.zone('physics'); stats.record(1, 1); untilTold(); stats.record(2, 1); await stats.close();`,
  );
  await viewer.find(Array.isArray);
  const late = await watch(t, port);
  assert.match((await late.find(ofType('zone', 'physics'))).site.url, /\[eval1?\]$/);
  game.tell();
  assert.deepEqual(
    (await late.untilClosed()).filter(Array.isArray).map(([when]) => when),
    [2e6],
  );
});

test('workers record on their own tracks, on the clock of the game, while it never yields', async (t) => {
  const worker = (body) =>
    JSON.stringify(`import('${sdkUrl}').then(({ attachStats }) => import('node:worker_threads').then(({ workerData }) => {
    const track = attachStats(workerData.handle); ${body}; Atomics.add(workerData.done, 0, 1); }))`);
  const viewer = await record(
    t,
    `const { Worker } = await import('node:worker_threads');
     const done = new Int32Array(new SharedArrayBuffer(4));
     nap(100); stats.frame();
     new Worker(${worker("for (let i = 0; i < 4; i++) { track.frame(); track.zone('mix').measure(() => {}); }")}, { eval: true, workerData: { done, handle: stats.thread('audio') } });
     new Worker(${worker("track.zone('path').measure(() => {})")}, { eval: true, workerData: { done, handle: stats.thread('jobs') } });
     while (Atomics.load(done, 0) < 2) nap(1);
     nap(2); stats.frame()`,
  );
  const [[start, duration], ...others] = viewer.frames();
  const framesOf = (name) => viewer.items.filter(ofType('thread', name)).map(({ frame }) => frame);
  assert.deepEqual(others, []);
  assert.deepEqual(framesOf('audio').map(zoneNames), [['mix'], ['mix'], ['mix']]);
  assert.deepEqual(framesOf('jobs').map(zoneNames), [['path']]);
  for (const [when] of [...framesOf('audio'), ...framesOf('jobs')])
    assert.ok(when > start && when < start + duration);
});
