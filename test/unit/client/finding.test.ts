import assert from 'node:assert/strict';
import { test } from 'node:test';
import { maxLineLength } from '../../../protocol/limits';
import { maxLinesBeforeGame } from '../../../src/client/peer';
import { FakeGame } from '../../support/fakeGame';
import { freePort, Watcher } from '../../support/relay';
import { ofType } from '../../support/sdkGame';
import { allFigures, frames, hello, plainLines, repeat } from '../../support/streams';

const steady = (count: number, when = 0) => frames(Array(count).fill(10), when);

async function watchedGame(t) {
  const game = await FakeGame.during(t);
  return { game, watcher: new Watcher(t, game.port) };
}

test('a game that starts after the viewer is found, and so is its restart', async (t) => {
  const port = await freePort();
  const watcher = new Watcher(t, port);
  for (const startedAt of [1, 2]) {
    const game = await FakeGame.during(t, port);
    await game.send(hello({ startedAt }), ...steady(5));
    await watcher.until(() => watcher.frames.length === 5 * startedAt);
    await game.quit();
    await watcher.until(() => watcher.live.status.state === 'searching');
  }
  assert.deepEqual([watcher.session.runs.length, watcher.session.timeline.length], [2, 10]);
});

test('of two games the newest is followed, a chosen one is kept, and their frames never mix', async (t) => {
  const [newer, older] = [await FakeGame.during(t), await FakeGame.during(t)];
  const watcher = new Watcher(t, newer.port, older.port);
  await newer.send(hello({ name: 'newer', startedAt: 2 }));
  await older.send(hello({ name: 'older', startedAt: 1 }));
  await watcher.until(() => watcher.live.games.length === 2);
  assert.equal(watcher.live.game.hello.name, 'newer');

  watcher.live.choose(older.port);
  await newer.send(hello({ name: 'newest', startedAt: 3 }), [0, 99]);
  await watcher.until(() => watcher.live.games[0].hello.name === 'newest');
  await older.send([0, 7]);
  await watcher.until(() => watcher.frames.length);
  assert.deepEqual([watcher.session.hello.name, watcher.frames], ['older', [[0, 7]]]);

  await older.quit();
  await watcher.until(() => watcher.session.hello.name === 'newest');
});

test('a silent listener is no game, is sent nothing, and hides no real one', async (t) => {
  const [silent, game] = [await FakeGame.during(t), await FakeGame.during(t)];
  const watcher = new Watcher(t, silent.port, game.port);
  watcher.live.setSampling(true);
  await silent.connected;
  await game.send(hello(), ...steady(3));
  await game.heard.find(ofType('sample'));
  assert.equal(watcher.live.games.length, 1);
  watcher.live.disconnect();
  assert.deepEqual(await silent.heard.untilClosed(), []);
  assert.deepEqual(game.heard.items[0], { type: 'hello', protocol: 1 });
});

test('a plain stream is a game, and is sent nothing', async (t) => {
  const { game, watcher } = await watchedGame(t);
  watcher.live.setSampling(true);
  const lines = plainLines(Array(600).fill(10), { whenUnit: 'ms', durationUnit: 'ns' });
  await game.write(lines.map(({ text }) => text).join(''));
  await watcher.until(() => watcher.frames.length === 600);
  assert.equal(Math.round(allFigures(watcher.session).averageFps), 100);
  assert.equal(watcher.live.controls.send({ type: 'run', name: 'jump' }), false);
  watcher.live.disconnect();
  assert.deepEqual(await game.heard.untilClosed(), []);
});

test('a program that is not a game is named, and let go', async (t) => {
  const { game, watcher } = await watchedGame(t);
  await game.send(...repeat(maxLinesBeforeGame, () => '220 mail server ready'));
  await watcher.until(() => watcher.live.status.problems?.length);
  assert.deepEqual(watcher.live.status.problems, [`The program on port ${game.port} does not send frames.`]);
  assert.deepEqual(await game.heard.untilClosed(), []);
});

test('junk among the frames is counted and logged, and spoils no figure', async (t) => {
  const { game, watcher } = await watchedGame(t);
  const logged = [];
  watcher.live.on('log', (line) => logged.push(line));
  const junk = ['junk', '[1e999,1]', '[5,-1]', '[null,2]', 'x'.repeat(maxLineLength + 1)];
  await game.send(hello(), '[0,10]\r', '', ...junk, '[10,10]');
  await watcher.until(() => watcher.frames.length === 2);
  assert.equal(allFigures(watcher.session).averageFps, 100);
  assert.equal(watcher.session.warnings.skippedLines, junk.length);
  assert.equal(logged.filter((line) => line.startsWith('Skipped a line, because')).length, junk.length);
});

test('a game that is killed at any byte leaves each whole frame once, and no part of one', async (t) => {
  const port = await freePort();
  const watcher = new Watcher(t, port);
  const line = '[10,12345]\n';
  for (let bytes = 0; bytes <= line.length; bytes++) {
    const game = await FakeGame.during(t, port);
    await game.send(hello({ startedAt: bytes }), [0, 10]);
    await game.write(line.slice(0, bytes));
    await watcher.greeted(bytes + 1);
    await game.quit();
    await watcher.until(() => !watcher.live.game);
  }
  const durations = watcher.frames.map(([, duration]) => duration);
  assert.deepEqual(durations, [...Array(line.length).fill(10), 12345, 10, 12345]);
});

test('a stop that the game reports itself is one gap, and the next hitch is a hitch', async (t) => {
  const { game, watcher } = await watchedGame(t);
  watcher.live.debuggerStops.stop();
  await game.send(hello(), ...steady(5), { type: 'pause', reason: 'debugger' });
  await watcher.until(() => watcher.session.openGap);
  watcher.live.debuggerStops.resume();
  await game.send(...frames([10, 60_000], 900), { type: 'mark', when: 0, label: 'end' });
  await watcher.marked('end');
  assert.deepEqual([watcher.session.gaps.length, allFigures(watcher.session).hitches], [1, 1]);
});

test('a flood is read in pieces, between which other work runs', async (t) => {
  const { game, watcher } = await watchedGame(t);
  const seenByOthers = new Set();
  const other = setInterval(() => seenByOthers.add(watcher.messages.length));
  t.after(() => clearInterval(other));
  await game.send(hello());
  await game.write('[0,1]\n'.repeat(1_000_000));
  await watcher.until(() => watcher.messages.length > 1_000_000);
  assert.ok(seenByOthers.size > 10, `Other work ran ${seenByOthers.size} times.`);
});
