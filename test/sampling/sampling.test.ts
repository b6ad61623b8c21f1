import assert from 'node:assert/strict';
import { test } from 'node:test';
import { notMeasured } from '../../protocol/messages';
import { unpackProfile } from '../../protocol/profile';
import { isIn, isWait, sampleRequest, samplesIn, totalOf, usageIn } from '../support/samples';
import { ofType, playGame, sdkUrl } from '../support/sdkGame';

/** Gives the samples so far, once those that meet `condition` have lasted `ms` together. */
async function sampleUntil(viewer, condition, ms) {
  viewer.send(sampleRequest);
  await viewer.find(
    ({ type }) => type === 'profile' && totalOf(samplesIn(viewer.items), condition) > ms * 1e6,
  );
  return samplesIn(viewer.items);
}

const lineInFunction = ({ line, start }) => line - start[0];

test('starting the profiler is a gap with its reason, and hand-overs are overhead', async (t) => {
  const { viewer } = await playGame(t, 'for (;;) { stats.frame(); spin(4); }');
  await viewer.find(ofType('usage'));
  assert.equal(viewer.items.some(ofType('profile')), false);
  viewer.send(sampleRequest);
  const pause = await viewer.find(ofType('pause'));
  assert.equal(pause.reason, 'profiler');
  const at = viewer.items.indexOf(pause);
  const [when, duration] = viewer.items.slice(0, at).findLast(Array.isArray);
  assert.ok((await viewer.find(Array.isArray, at))[0] > when + duration + 1e6);
  await viewer.find(() => viewer.frames().filter((frame) => frame[2]?.overhead > 0).length >= 3);
  assert.equal(viewer.items.filter(ofType('pause')).length, 1);
});

test('a profile follows its frames, tells work from idleness, and marks our own calls as a library', async (t) => {
  const { viewer } = await playGame(
    t,
    `const zone = stats.zone('work');
    function work() { spin(10); }
    for (;;) { stats.frame(); zone.measure(work); await new Promise((resolve) => setTimeout(resolve, 10)); }`,
  );
  const samples = await sampleUntil(viewer, isIn('work'), 200);
  assert.ok(totalOf(samples, ({ calls }) => !calls.length) > 100e6);
  assert.ok(totalOf(samples, isWait) < 0.2 * totalOf(samples, isIn('work')));
  const own = samples.flatMap(({ calls }) => calls.filter(({ url }) => url === sdkUrl));
  assert.ok(own.some(({ name }) => name === 'measure') && own.every(({ library }) => library));

  const profile = viewer.items.find(ofType('profile'));
  const [when, duration] = viewer.items.slice(0, viewer.items.indexOf(profile)).findLast(Array.isArray);
  assert.ok(when + duration > unpackProfile(profile).at(-1).when);
  assert.equal(viewer.items.some(ofType('stacks')), false);
});

test('a burst in a function that is always busy is put on the line that ran more than usual', async (t) => {
  const { viewer } = await playGame(
    t,
    `function update(usual, extra) {
      let sum = 0;
      for (let i = 0; i < usual; i++) sum = (sum * 31 + i) | 0;
      for (let i = 0; i < extra; i++) sum = (sum * 37 + i) | 0;
      return sum;
    }
    for (let i = 0; i < 300; i++) update(1e4, 1e4);
    for (let i = 1; ; i++) { stats.frame(); if (i % 100 === 0) stats.mark('burst'); update(2e6, i % 100 ? 0 : 3e7); }`,
  );
  viewer.send(sampleRequest);
  await viewer.find(ofType('profile'));
  const { when } = await viewer.next(ofType('mark'));
  const [start, duration] = await viewer.find((frame) => frame[0] + frame[1] > when);
  await viewer.find(({ type, when }) => type === 'profile' && when > start + duration);
  const burst = samplesIn(viewer.items).filter(
    ({ when, calls }) => when >= start && when < start + duration && calls[0]?.name === 'update',
  );
  const [usual, extra] = [2, 3].map((line) =>
    totalOf(burst, ({ calls }) => lineInFunction(calls[0]) === line),
  );
  assert.ok(extra > usual, `${extra} against ${usual}`);
});

const hasClocks = process.platform === 'linux' || 'threadCpuUsage' in process;
const needsClocks = { skip: !hasClocks && "This Node cannot read a thread's clocks on this system." };

test('a thread that is blocked in a call is waiting, at the line that waits', needsClocks, async (t) => {
  const { viewer } = await playGame(
    t,
    `const cell = new Int32Array(new SharedArrayBuffer(4));
    function finishJobs(sum) {
      for (let i = 0; i < 1e6; i++) sum = (sum * 31 + i) | 0;
      Atomics.wait(cell, 0, 0, 60);
      return sum;
    }
    function think() { spin(20); }
    for (;;) { stats.frame(); think(); finishJobs(1); }`,
  );
  const samples = await sampleUntil(viewer, isWait, 500);
  const isAtLine = ({ calls }) => calls[1].name === 'finishJobs' && lineInFunction(calls[1]) === 2;
  assert.ok(totalOf(samples, isWait, isAtLine) > 0.6 * totalOf(samples, isWait));
  assert.ok(totalOf(samples, isWait, isIn('think')) < 0.3 * totalOf(samples, isIn('think')));
});

test("where the server cannot read the thread's clocks, the game's thread gives its CPU time", async (t) => {
  // Node 20 lacks the call, and there the process's CPU time stands in for it.
  const before = `Object.defineProperty(process, 'platform', { value: 'darwin' }); process.threadCpuUsage ??= process.cpuUsage`;
  const { viewer } = await playGame(t, 'for (;;) { stats.frame(); spin(2); nap(30); }', { before });
  await viewer.find(() => usageIn(viewer.items).length > 700e6);
  const { length, ran } = usageIn(viewer.items);
  assert.ok(ran > 0 && ran < length / 2);
  assert.equal(viewer.items.find(ofType('usage')).stretches[2], notMeasured);
});

test('brief garbage collections are sent too', async (t) => {
  const { viewer } = await playGame(
    t,
    `setInterval(() => { stats.frame(); for (let i = 0; i < 2e4; i++) globalThis.last = [i, i]; }, 1);`,
  );
  await viewer.find(({ type, duration }) => type === 'gc' && duration < 1e6);
});
