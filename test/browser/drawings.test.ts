import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { unpackProfile } from '../../protocol/profile';
import { unpackSpans } from '../../protocol/spans';
import { plainGameDir, watchPlainGame } from './plainGame';
import { lineOf, useBrowser } from './sites';

const { openTab } = useBrowser();

const spansOf = (watcher) => watcher.notices('spans').flatMap(unpackSpans);
const runsOf = (watcher, name) =>
  spansOf(watcher).filter(({ activity }) => activity.calls?.[0]?.name === name);
const followsOn = (frames) =>
  frames.slice(1).filter(([when], i) => when - frames[i][0] - frames[i][1] < 1000);

/** A busy machine can hold the page for long enough that an animation seems to have stopped, and begun again. */
function assertAbout(frames, count) {
  assert.ok(Math.abs(frames.length - count) <= count / 4, `${frames.length} frames rather than ${count}`);
}

const surfaces = {
  'a 2D canvas': 'const draw = openCanvas()',
  WebGL: 'const gl = openGl(); const draw = () => gl.clear(gl.COLOR_BUFFER_BIT)',
  'the DOM': 'let left = 0; const draw = () => (document.body.style.left = `${left++}px`)',
};

for (const [surface, setUp] of Object.entries(surfaces)) {
  test(`in a game that draws on ${surface}, frames are the drawings of a capped loop or a timer`, async (t) => {
    const { play } = await watchPlainGame(t, openTab);
    assertAbout(await play(`${setUp}; await run(80, (i) => (i < 5 || i % 2) && draw())`), 43);
    const timed = await play(`${setUp}; await runOnTimer(40, 20, draw)`);
    assertAbout(timed, 39);
    assert.ok(followsOn(timed).filter(([, duration]) => duration >= 19e6).length >= 20);
  });
}

test('a meter, a buffer and a cursor that draw more often than the game add no frames', async (t) => {
  const { play } = await watchPlainGame(t, openTab);
  const frames = await play(`const [draw, meter] = [openCanvas(), openCanvas(40, 20)];
    const buffer = document.createElement('canvas').getContext('2d');
    await run(80, (i) => {
      if (i < 5 || i % 2) draw(), setTimeout(draw);
      meter();
      buffer.fillRect(0, 0, 9, 9);
    })`);
  assertAbout(frames, 43);
});

test('a loop that goes on but stops drawing is idle, not slow', async (t) => {
  const { play } = await watchPlainGame(t, openTab);
  const frames = await play(
    'const draw = openCanvas(); await run(100, (i) => (i < 10 || i >= 90) && draw())',
  );
  assertAbout(frames, 20);
  const [first, last] = [frames[0], frames.at(-1)];
  assert.ok(frames.reduce((sum, [, duration]) => sum + duration, 0) < last[0] - first[0] - 500e6);
});

test("a headset's frames are measured while the window has none", async (t) => {
  // No browser has a headset here, so the session is a stand-in.
  const openWithSession = async (t, url) => {
    const tab = await openTab(t, 'about:blank');
    await tab.addInitScript(`globalThis.XRSession = class {
      #queue = new Map();
      #handle = 0;
      requestAnimationFrame(callback) { this.#queue.set(++this.#handle, callback); return this.#handle; }
      cancelAnimationFrame(handle) { this.#queue.delete(handle); }
      show() { for (const [handle, callback] of [...this.#queue]) if (this.#queue.delete(handle)) callback(0, 'pose'); }
    }`);
    await tab.goto(url);
    return tab;
  };
  const { tab, play } = await watchPlainGame(t, openWithSession);
  const frames = await play(`const session = new XRSession();
    globalThis.poses = [];
    session.requestAnimationFrame(function onFrame(_, pose) {
      hold(2);
      if (poses.push(pose) < 10) session.requestAnimationFrame(onFrame);
    });
    for (let i = 0; i < 11; i++) session.show();`);
  assert.equal(frames.filter((frame) => frame[2].work >= 1.8e6).length, 10);
  assert.deepEqual(await tab.evaluate('poses'), Array(10).fill('pose'));
});

test('with no profiler, timers and messages are timed with their promises, and placed at their functions', async (t) => {
  const { tab, watcher } = await watchPlainGame(t, openTab);
  watcher.live.setSampling(true);
  const { what, reason } = await watcher.until(() => watcher.notices('unavailable').at(0));
  assert.deepEqual([what, reason.includes('js-profiling')], ['samples', true]);
  await tab.evaluate('void playEverything()');
  for (const [name, caller, ms] of [
    ['simulate', 'timer', 6],
    ['onMessage', 'message', 7],
    ['tick', 'animation', 0],
  ]) {
    const runs = await watcher.until(() => runsOf(watcher, name).length >= 5 && runsOf(watcher, name));
    const [, line] = await lineOf(join(plainGameDir, 'game.js'), `function ${name}(`);
    for (const { activity, duration } of runs) {
      assert.deepEqual([activity.name, activity.calls[0].line], [caller, line]);
      assert.ok(duration >= (ms - 0.3) * 1e6);
    }
  }
  await watcher.until(() =>
    watcher
      .notices('profile')
      .flatMap(unpackProfile)
      .some(({ calls }) => calls[0]?.name === 'simulate'),
  );
  assert.ok(!spansOf(watcher).some(({ activity }) => activity.calls?.[0]?.url.endsWith('auto.js')));
});

test('each run of a loop that was started three times is a span of one activity, though its closures are new', async (t) => {
  const { watcher, play } = await watchPlainGame(t, openTab);
  await play('await Promise.all([run(10), run(10), run(10)])');
  const runs = await watcher.until(() => runsOf(watcher, 'tick').length >= 30 && runsOf(watcher, 'tick'));
  assert.equal(new Set(runs.map(({ activity }) => JSON.stringify(activity))).size, 1);
});

test("the layout that a frame leaves to the browser is timed as the browser's, outside the callback", async (t) => {
  const { watcher, play } = await watchPlainGame(t, openTab);
  const frames = await play(
    `await run(3, (i) => i === 1 && (document.body.innerHTML = '<p>a row</p>'.repeat(8000)))`,
  );
  const [when, duration, { work }] = frames[1];
  const rendering = await watcher.until(() =>
    spansOf(watcher).find((span) => span.activity.kind === 'browser' && span.when > when),
  );
  assert.ok(
    rendering.when >= when + work - 1e6 && rendering.when + rendering.duration <= when + duration + 1e6,
  );
  assert.ok(rendering.duration > 20e6, `${rendering.duration} ns`);
});

test('with autoFrames, a zone and a count from before the drawing belong to the frame that drew', async (t) => {
  const { relay, tab, watcher } = await watchPlainGame(t, openTab);
  await tab.evaluate(`import('/sdk/browser.js').then(({ startStatsServer }) => {
    const stats = startStatsServer({ name: 'own', relay: '${relay.url}', autoFrames: true });
    const draw = openCanvas();
    void run(Infinity, (i) => {
      stats.zone(i % 2 ? 'odd' : 'even').measure(() => hold(i % 2 ? 5 : 0));
      stats.counter('weight').add(i % 2 ? 5 : 1);
      draw();
    });
  })`);
  const zoned = () => watcher.frames.filter((frame) => frame[2]?.zones);
  await watcher.until(() => zoned().length >= 10);
  for (const [, , { zones, counters, work }] of zoned()) {
    assert.deepEqual([zones.length, counters.weight], [1, zones[0][0] === 'odd' ? 5 : 1]);
    assert.ok(zones[0][1] + zones[0][2] <= work + 1000);
  }
});
