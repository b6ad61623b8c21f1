import assert from 'node:assert/strict';
import { test } from 'node:test';
import { unpackProfile } from '../../protocol/profile';
import { openRelay } from '../support/relay';
import { profilingHeader, watchPlainGame } from './plainGame';
import { servePlainGame, useBrowser } from './sites';

const { openTab } = useBrowser();

const workMs = (frame) => frame[2].work / 1e6;

test("a page with the relay's script tag gives one frame for all the callbacks of an animation frame", async (t) => {
  const { tab, watcher, play } = await watchPlainGame(t, openTab);
  const frames = await play('await Promise.all([run(20, () => hold(3)), run(20, () => hold(2))])');
  assert.equal(frames.length, 20);
  assert.ok(frames.every((frame) => workMs(frame) >= 4.8 && frame[2].work <= frame[1]));
  assert.deepEqual([watcher.session.hello.name, tab.complaints], ['Plain Game', []]);
});

test('the work of a loop that awaits its frames is counted', async (t) => {
  const { play } = await watchPlainGame(t, openTab);
  const frames = await play('for (let i = 0; i < 10; i++) { await nextFrame(); await 0; hold(4); }');
  assert.deepEqual(
    frames.map((frame) => workMs(frame) >= 3.8),
    Array(10).fill(true),
  );
});

test('a page that draws on demand is idle between its frames, and a slow one keeps its length', async (t) => {
  const { watcher, play } = await watchPlainGame(t, openTab);
  const frames = await play(`for (const ms of [0, 120, 0]) { await run(1, () => hold(ms)); await sleep(400); }
    cancelAnimationFrame(requestAnimationFrame(hold));`);
  assert.equal(frames.length, 3);
  assert.ok(frames[1][1] >= 120e6);
  assert.ok(frames[1][0] > frames[0][0] + frames[0][1] && frames[2][0] > frames[1][0] + frames[1][1]);
  assert.deepEqual([...new Set(watcher.notices('pause').map(({ reason }) => reason))], ['idle']);
  assert.deepEqual(watcher.notices('freeze'), []);
});

test('the waits of a loop that paces itself with a timer are part of its frames', async (t) => {
  const { play } = await watchPlainGame(t, openTab);
  const frames = await play('for (let i = 0; i < 30; i++) { await nextFrame(); await sleep(40); }');
  assert.ok(frames.filter(([, duration]) => duration >= 39e6).length >= 15);
});

for (const [options, count] of [
  ['', 4],
  ['autoFrames: true', 10],
] as const) {
  test(`no frame is counted twice in a page that calls startStatsServer({ ${options} })`, async (t) => {
    const { relay, tab, watcher } = await watchPlainGame(t, openTab);
    await tab.evaluate(`import('/sdk/browser.js').then(({ startStatsServer }) => {
      globalThis.stats = startStatsServer({ name: 'own', relay: '${relay.url}', ${options} });
    })`);
    await watcher.until(() => watcher.session.hello.name === 'own');
    const before = watcher.frames.length;
    await tab.evaluate(`run(10, (i) => i % 2 && stats.frame()).then(async () => {
      while (__frameStats.autoFrames && !__frameStats.timer.isIdle(1e9)) await sleep(20);
      stats.mark('end');
    })`);
    await watcher.marked('end');
    assert.equal(watcher.frames.length - before, count);
  });
}

test('a page sees the same of its animation frames, timers and listeners, watched or not', async (t) => {
  const observe = async (listen?: number) =>
    (await openTab(t, await servePlainGame(t, listen))).evaluate(
      '(async () => [await observeFrames(), await observeTasks()])()',
    );
  assert.deepEqual(await observe((await openRelay(t)).listen), await observe());
});

test('every frame is profiled, with idleness told from work, and forced layout is a stall', async (t) => {
  const { tab, watcher } = await watchPlainGame(t, openTab, profilingHeader);
  watcher.live.setSampling(true);
  await tab.evaluate('void run(Infinity, () => hold(5))');
  const stacks = () =>
    watcher
      .notices('profile')
      .flatMap(unpackProfile)
      .map(({ calls }) => calls.map(({ name }) => name).join());
  await watcher.until(() => stacks().includes('') && stacks().some((names) => /hold,.*tick$/.test(names)));

  await tab.evaluate('void setTimeout(() => measureRows(300))');
  const stall = await watcher.until(() => watcher.notices('stall').find(({ kind }) => kind === 'layout'));
  assert.ok(stall.duration > 100e6);
  assert.equal(stall.calls?.find(({ url }) => url)?.name, 'measureRows');
});
