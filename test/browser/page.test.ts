import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { maxBatchNotices } from '../../sdk/src/browser/outbox';
import { maxBatchRecords } from '../../protocol/page';
import { freePort, openRelay, Watcher } from '../support/relay';
import { serveScriptGame, useBrowser } from './sites';

const { openTab, openHideableTab } = useBrowser();

async function watchGame(t: TestContext) {
  const relay = await openRelay(t);
  const tab = await openTab(t, (await serveScriptGame(t))({ relay: relay.url }));
  const watcher = new Watcher(t, relay.port);
  await watcher.until(() => watcher.session.controls.length);
  const draw = async (count: number, label: string, work = 'undefined') => {
    await tab.evaluate(`draw(${count}, '${label}', ${work})`);
    await watcher.marked(label);
  };
  return { relay, tab, watcher, draw };
}

test('a page with a script tag sends every frame that it draws, and a slow one is a hitch', async (t) => {
  const { relay, tab, watcher, draw } = await watchGame(t);
  assert.deepEqual(await tab.evaluate('stats.ready'), { port: relay.port });
  await draw(60, 'end', '(i) => i === 40 && hold(250)');
  const { session, frames } = watcher;
  assert.equal(session.hello.name, 'Tag Game');
  assert.equal(session.timeline.length, 60);
  assert.equal(session.causes.of(session.hitches.byIndex(40))?.label, 'physics (zone)');
  assert.ok(frames.every((frame) => frame[2]?.zones?.length === 1));
  assert.deepEqual([session.warnings.list(), tab.complaints], [[], []]);
});

test('heap use comes as a counter', async (t) => {
  const { tab, watcher } = await watchGame(t);
  await tab.evaluate('loop()');
  await watcher.until(() => watcher.frames.some((frame) => Number(frame[2]?.counters?.['heap MB']) > 0));
});

for (const loop of ['frames', 'timer', 'worker']) {
  test(`a hidden tab is a gap in a game that runs on ${loop === 'frames' ? loop : `a ${loop}`}`, async (t) => {
    const [relay, spare] = [await openRelay(t), await openRelay(t)];
    const query = { loop, relay: loop === 'worker' ? spare.url : relay.url, workerRelay: relay.url };
    const { hide, show } = await openHideableTab(t, (await serveScriptGame(t))(query));
    const watcher = new Watcher(t, relay.port);
    await watcher.until(() => watcher.frames.length > 5);
    await hide();
    await watcher.until(() => watcher.live.status.state === 'paused');
    const { timeline, gaps } = watcher.session;
    const [countWhenHidden, endMs] = [timeline.length, timeline.endMs];
    await show();
    await watcher.until(() => timeline.length > countWhenHidden);
    assert.deepEqual(
      gaps.find((gap) => gap.fromMs === endMs),
      {
        fromMs: endMs,
        toMs: timeline.startAt(countWhenHidden),
        reason: 'pause',
        nextIndex: countWhenHidden,
      },
    );
  });
}

test('a reload is a restart on the same port, and no frame is counted twice', async (t) => {
  const { tab, watcher, draw } = await watchGame(t);
  for (const run of [1, 2, 3]) {
    if (run > 1) await tab.reload();
    await watcher.greeted(run);
    await draw(10, `run ${run}`);
  }
  assert.deepEqual(
    watcher.session.runs.map((run) => run.firstIndex),
    [0, 10, 20],
  );
  assert.equal(watcher.frames.length, 30);
});

test('starting again in one page replaces the game, whose old loop is no longer heard', async (t) => {
  const { tab, watcher, draw } = await watchGame(t);
  await tab.evaluate(
    `setInterval(stats.frame, 5); stats = FrameStats.startStatsServer({ ...options, name: 'new' })`,
  );
  await watcher.until(() => watcher.session.hello.name === 'new');
  const framesBefore = watcher.frames.length;
  await draw(10, 'end');
  assert.equal(watcher.frames.length - framesBefore, 10);
  assert.equal(watcher.live.games.length, 1);
});

test('two tabs are two games to choose from', async (t) => {
  const relay = await openRelay(t, { port: 0 });
  const urlOf = await serveScriptGame(t);
  const older = await openTab(t, urlOf({ relay: relay.url, name: 'older' }));
  const newer = await openTab(t, urlOf({ relay: relay.url, name: 'newer', loop: 'timer' }));
  const portOf = (tab: typeof older) => tab.evaluate<number>('stats.ready.then(({ port }) => port)');
  const watcher = new Watcher(t, await portOf(older), await portOf(newer));
  await watcher.until(() => watcher.live.games.length === 2 && watcher.frames.length);
  assert.equal(watcher.live.game?.hello.name, 'newer');

  watcher.live.choose(await portOf(older));
  const framesBefore = watcher.frames.length;
  await older.evaluate(`draw(20, 'end')`);
  await watcher.marked('end');
  assert.equal(watcher.frames.length - framesBefore, 20);
});

test('a page finds a restarted relay by itself, declares everything again and goes on with its run', async (t) => {
  const { relay, watcher, draw } = await watchGame(t);
  await draw(5, 'before');
  await relay.close();
  await openRelay(t, { port: relay.port, listen: relay.listen });
  await watcher.greeted(2);
  await watcher.until(() => watcher.notices('controls').length > 1 && watcher.notices('zone').length > 1);
  await draw(5, 'after');
  assert.deepEqual(
    watcher.frames.map((frame) => frame[2]?.zones?.[0][0]),
    Array(10).fill('physics'),
  );
  assert.equal(watcher.session.runs.length, 1);
});

test('with no relay the game runs, and an hour adds about a line a minute to the console', async (t) => {
  const tab = await openTab(t, 'about:blank');
  // The browser itself slows down a page whose connections keep failing, so the waits are noted and cut short.
  await tab.addInitScript(`
    globalThis.waitsMs = [];
    globalThis.setTimeout = ((real) => (retry, ms) => waitsMs.push(ms) < 9 && real(retry))(setTimeout);`);
  await tab.goto((await serveScriptGame(t))({ relay: `ws://127.0.0.1:${await freePort()}` }));
  assert.match(
    await tab.evaluate('stats.ready.then(({ error }) => error.message)'),
    /npx --no frame-stats relay/,
  );
  await tab.evaluate(`draw(5, 'end')`);
  await tab.waitForFunction('waitsMs.length === 9');
  assert.deepEqual(
    await tab.evaluate('waitsMs'),
    [500, 1000, 2000, 4000, 8000, 16_000, 32_000, 60_000, 60_000],
  );
  assert.deepEqual(
    tab.complaints.filter((text) => !text.startsWith('WebSocket connection')),
    [],
  );
});

test('a relay URL that is not one gives an error, and nothing throws', async (t) => {
  const tab = await openTab(t, (await serveScriptGame(t))({ relay: 'ftp://[' }));
  assert.ok(
    await tab.evaluate(
      `draw(2, 'end').then(stats.close).then(() => stats.ready).then(({ error }) => !!error)`,
    ),
  );
  assert.deepEqual(tab.complaints, []);
});

test('a page of a foreign origin is refused', async (t) => {
  const relay = await openRelay(t);
  const tab = await openTab(t, (await serveScriptGame(t))({ relay: relay.url }, 'other.test'));
  assert.ok(await tab.evaluate('stats.ready.then(({ error }) => !!error)'));
  await relay.logs(/Refused a page, because its origin, http:\/\/other\.test/);
});

test('frames that do not fit are dropped and counted, and of too many marks the last is kept', async (t) => {
  const { tab, watcher } = await watchGame(t);
  await tab.evaluate(`
    for (let i = 0; i < 50000; i++) stats.record(i, 1);
    for (let i = 0; i <= 5000; i++) stats.mark('mark ' + i);`);
  await watcher.marked('mark 5000');
  const dropped = () => watcher.notices('dropped').reduce((sum, { frames }) => sum + frames, 0);
  await watcher.until(() => watcher.frames.length + dropped() >= 50_000);
  assert.ok(watcher.frames.length >= maxBatchRecords / 2 && dropped() > 0);
  assert.equal(watcher.frames.length + dropped(), 50_000);
  assert.equal(watcher.notices('mark').length, maxBatchNotices + 1);
});

test('close() sends the last frames and frees the port', async (t) => {
  const { tab, watcher } = await watchGame(t);
  await tab.evaluate('stats.record(0, 16); stats.record(16, 16); stats.close()');
  await watcher.until(() => !watcher.live.game);
  assert.equal(watcher.frames.length, 2);
});

test('controls change both ways, bad values are refused, and an action that throws is reported', async (t) => {
  const { tab, watcher } = await watchGame(t);
  const { live } = watcher;
  const gravity = () => watcher.session.controls[0].value;
  live.controls.send({ type: 'set', name: 'gravity', value: 99 });
  live.controls.send({ type: 'set', name: 'gravity', value: 3.7 });
  live.controls.send({ type: 'run', name: 'explode' });
  await watcher.until(() => gravity() === 3.7 && live.controls.errors.has('explode'));
  assert.deepEqual(
    watcher.notices('error').map((error) => error.message),
    ['It takes a number of at most 20.', 'No fuse.'],
  );
  assert.deepEqual(await tab.evaluate('[gravity.value, changes]'), [3.7, [3.7]]);
  await tab.evaluate('gravity.value = 1');
  await watcher.until(() => gravity() === 1);
  await tab.evaluate('gravity.remove()');
  await watcher.until(() => watcher.session.controls.length === 1);
});

test('workers record on tracks of their own, and keep their names through a reconnection', async (t) => {
  const { relay, tab, watcher } = await watchGame(t);
  const zonesOf = (name: string) =>
    watcher
      .notices('thread')
      .flatMap((notice) => (notice.name === name ? [notice.frame[2]?.zones?.[0][0]] : []));
  await tab.evaluate(`
    var workers = ['audio', 'paths'].map((name) => [new Worker('/thread.js', { type: 'module' }), stats.thread(name)]);
    var work = (jobs) => workers.forEach(([worker, handle]) => worker.postMessage({ handle, jobs }));
    work(7);`);
  await watcher.until(() => watcher.notices('thread').length >= 14);
  await relay.close();
  await openRelay(t, { port: relay.port, listen: relay.listen });
  await watcher.until(() => watcher.notices('zone').filter((zone) => zone.name === 'mix audio').length > 1);
  await tab.evaluate('work(3)');
  await watcher.until(() => watcher.notices('thread').length >= 20);
  for (const name of ['audio', 'paths']) assert.deepEqual(zonesOf(name), Array(10).fill(`mix ${name}`));
  assert.equal(watcher.frames.length, 0);
});

test('a frame that does not end is a freeze while it lasts', async (t) => {
  const { tab, watcher } = await watchGame(t);
  await tab.evaluate('loop()');
  await watcher.until(() => watcher.frames.length);
  // A dialog holds the page's thread for exactly as long as the test needs.
  const shown = tab.waitForEvent('dialog');
  const held = tab.evaluate('alert()');
  const dialog = await shown;
  await watcher.until(() => watcher.live.status.state === 'frozen');
  await dialog.dismiss();
  await held;
  await watcher.until(() => watcher.live.status.state === 'live');
});

for (const call of ['stats.frame()', 'stats.record(i * 50, 50)']) {
  test(`frames from ${call} are sent while no timer can run, so a busy page is no freeze`, async (t) => {
    const { tab, watcher } = await watchGame(t);
    // The dialog keeps the timer from running after the frames too.
    const shown = tab.waitForEvent('dialog');
    const held = tab.evaluate(`for (let i = 0; i < 12; i++) { ${call}; hold(50); } alert()`);
    await watcher.until(() => watcher.frames.length >= 8);
    await (await shown).dismiss();
    await held;
  });
}
