// What every sender has to do alike. Each plays the game of test/fixtures/senders.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { basename } from 'node:path';
import { describe, test } from 'node:test';
import { maxViewerLineLength, maxZonesPerFrame } from '../../protocol/limits';
import { BadLine, parseGameLine } from '../../protocol/parse';
import { testEvidence, testExitInFreeze } from './conformingEvidence';
import { recordGame, runProgram } from './native';
import { ofType, watch } from './sdkGame';

const anyPort = -1;
const isFrame = Array.isArray;

/**
 * `source` is the game's file. A sender that cannot time other threads passes `threads: false`. One that samples stacks
 * and reads its thread's clocks passes `sampling: true`.
 */
export function conform(title, { command, source, env = {}, threads = true, sampling = false }) {
  const launch = (t, port) => runProgram(t, command, { ...env, GAME_PORT: String(port) });

  async function play(t) {
    const game = launch(t, anyPort);
    const { port } = await game.said.find(Boolean);
    const viewer = await watch(t, port);
    await viewer.find(({ controls }) => controls?.some(({ name }) => name === 'quit'));
    await viewer.next(isFrame);
    const press = (name) => viewer.send({ type: 'run', name });
    /** Under a sanitizer, the exit code also says that it found nothing. */
    const quit = async (action = 'quit') => {
      if (action) press(action);
      await viewer.untilClosed();
      assert.equal(await game.exited, 0, game.stderr);
    };
    return { game, viewer, port, press, quit };
  }

  describe(title, () => {
    testFrames(play, source, threads);
    testControls(play);
    testViewers(play);
    if (sampling) {
      testEvidence(play);
      testExitInFreeze(play);
    }

    test('a taken default port moves it on, and a taken chosen one is a warning', async (t) => {
      const holder = createServer().listen(6327, '127.0.0.1');
      t.after(() => holder.close());
      await once(holder, 'listening');
      assert.deepEqual(await launch(t, 0).said.find(Boolean), { port: 6328 });
      const refused = runProgram(t, command, { ...env, GAME_PORT: '6327', GAME_FRAMES: '5' });
      assert.deepEqual(await refused.said.find(Boolean), { port: 0 });
      assert.equal(await refused.exited, 0);
      assert.match(refused.stderr, /frame-stats: Port 6327 is in use/);
    });

    test('a recording of it has every frame, from the first', async (t) => {
      const { lines } = await recordGame(t, command, { ...env, GAME_PORT: '-1', GAME_FRAMES: '50' });
      assert.equal(lines.filter(isFrame).length, 50);
    });
  });
}

function testFrames(play, source, threads) {
  test('it sends a hello, then frames end to end with their work, zones and counters', async (t) => {
    const { viewer, quit } = await play(t);
    await viewer.find(() => viewer.frames().length > 30);
    await quit();
    const { type, protocol, name, unit, targetFps, startedAt } = viewer.items[0];
    assert.deepEqual([type, protocol, name, targetFps], ['hello', 1, 'conformance "é"', 100]);
    assert.ok(Math.abs(Date.now() - startedAt) < 120_000);
    const perMs = { ns: 1e6, us: 1e3 }[unit];
    for (const [i, item] of viewer.items.slice(0, -1).entries()) {
      const next = viewer.items.slice(i + 1).find((later) => isFrame(later) || later.type === 'pause');
      if (isFrame(item) && isFrame(next)) assert.ok(Math.abs(item[0] + item[1] - next[0]) <= 1);
    }
    for (const [, duration, { work, zones, counters }] of viewer.frames().slice(-20)) {
      const [[outer, outerAt, outerTime], [inner, innerAt, innerTime]] = zones.slice(-2);
      assert.deepEqual([outer, inner, counters.level, counters.draws], ['update', 'physics', 3.5, 4]);
      assert.ok(
        innerTime > perMs / 2 && outerAt <= innerAt && innerAt + innerTime <= outerAt + outerTime + 1,
      );
      assert.ok(outerTime <= work && work <= duration);
    }
    const line =
      readFileSync(source, 'utf8')
        .split('\n')
        .findIndex((text) => /(\/\/|#) update$/.test(text)) + 1;
    const { site } = viewer.items.find(ofType('zone', 'update'));
    assert.deepEqual([basename(site.url), site.line], [basename(source), line]);
  });

  test('a mark keeps its text, a pause is a gap, and zones that do not fit are counted', async (t) => {
    const { viewer, press, quit } = await play(t);
    press('mark');
    const { when } = await viewer.find(({ label }) => label === 'a "mark"\n\\ é 🎮');
    await viewer.find((item) => item[0] <= when && when <= item[0] + item[1]);
    press('pause');
    const at = viewer.items.indexOf(await viewer.next((item) => item.type === 'pause' && !item.reason));
    const [before, after] = [viewer.items.slice(0, at).findLast(isFrame), await viewer.find(isFrame, at)];
    assert.ok(after[0] - before[0] - before[1] > 90 * { ns: 1e6, us: 1e3 }[viewer.items[0].unit]);
    press('crowd');
    const [, , { zones, zonesDropped }] = await viewer.find((item) => item[2]?.zonesDropped);
    const own = zones.filter(([name]) => name === 'update' || name === 'physics');
    assert.deepEqual([zones.length >= maxZonesPerFrame - 2, own.length + zonesDropped], [true, 300]);
    await quit();
    for (const item of viewer.items) assert.ok(!(parseGameLine(JSON.stringify(item)) instanceof BadLine));
  });

  test('a freeze is told while it lasts, and is not the last word of a game that ends cleanly', async (t) => {
    const { viewer, press, quit } = await play(t);
    press('freeze');
    const freeze = await viewer.find(ofType('freeze'));
    const frame = await viewer.find((item) => Math.abs(item[0] - freeze.when) <= 1);
    assert.ok(viewer.items.indexOf(freeze) < viewer.items.indexOf(frame) && freeze.duration < frame[1]);
    await quit('save');
    const last = viewer.items.findLast((item) => isFrame(item) || ['freeze', 'pause'].includes(item.type));
    assert.equal(last.type, 'pause');
  });

  if (threads) {
    test("a job on another thread is a frame of that thread's", async (t) => {
      const { viewer, press, quit } = await play(t);
      press('job');
      const { frame } = await viewer.find(ofType('thread', 'audio'));
      assert.deepEqual(frame[2].zones, [['mix', 0, frame[1]]]);
      await viewer.find((item) => item[0] <= frame[0] && frame[0] <= item[0] + item[1]);
      await quit();
    });
  }
}

function testControls(play) {
  test('controls are declared, changed, corrected and withdrawn, for every viewer', async (t) => {
    const { viewer, port, press, quit } = await play(t);
    const declared = viewer.items.findLast(ofType('controls')).controls;
    assert.deepEqual(
      declared.slice(0, 7).map(({ name, kind, value }) => [name, kind, value]),
      [
        ['physics/gravity', 'number', 9.8],
        ['shadows', 'boolean', true],
        ['title', 'text', 'Level 1'],
        ['sky', 'color', '#88aaff'],
        ['quality', 'choice', 'high'],
        ['even', 'number', 2],
        ['mark', 'action', undefined],
      ],
    );
    assert.deepEqual([declared[0].min, declared[0].max, declared[4].choices], [0, 20, ['low', 'high']]);

    const other = await watch(t, port);
    await other.find(ofType('controls'));
    const changes = {
      'physics/gravity': 3.7,
      shadows: false,
      title: '"é"\n🎮',
      sky: '#00ff80',
      quality: 'low',
    };
    for (const [name, value] of Object.entries(changes)) viewer.send({ type: 'set', name, value });
    for (const [name, value] of Object.entries(changes)) {
      const told = await other.find(ofType('value', name));
      assert.deepEqual([told.value, told.when > 0], [value, true]);
    }
    viewer.send({ type: 'set', name: 'shadows', value: false });
    assert.equal((await other.next(ofType('value', 'shadows'))).when, undefined, 'no change is no mark');
    viewer.send({ type: 'set', name: 'even', value: 7 });
    await other.find(({ name, value }) => name === 'even' && value === 6);
    press('fall');
    await other.find(({ label }) => label === 'fall');
    await other.find(({ value }) => value === 1.62);
    press('night');
    await other.find(({ controls }) => controls?.every(({ name }) => name !== 'sky'));

    const late = await watch(t, port);
    const [gravity] = (await late.find(ofType('controls'))).controls;
    assert.deepEqual([gravity.value, gravity.default], [1.62, 9.8]);
    await late.find(ofType('zone', 'update'));
    await quit();
  });

  test('a request that does not fit is refused with a reason, and changes nothing', async (t) => {
    const { viewer, quit } = await play(t);
    for (const [request, reason] of [
      [{ type: 'set', name: 'physics/gravity', value: 21 }, /at most 20/],
      [{ type: 'set', name: 'physics/gravity', value: -1e-9 }, /at least 0/],
      [{ type: 'set', name: 'physics/gravity', value: '3' }, /finite number/],
      [{ type: 'set', name: 'shadows', value: 1 }, /true or false/],
      [{ type: 'set', name: 'title', value: 'x'.repeat(1025) }, /takes text/],
      [{ type: 'set', name: 'sky', value: '#12345g' }, /colour/],
      [{ type: 'set', name: 'quality', value: 'ultra' }, /one of/],
      [{ type: 'set', name: 'quit', value: true }, /is an action/],
      [{ type: 'set', name: 'nothing', value: 1 }, /no such control/],
      [{ type: 'set', value: 1 }, /needs a name/],
      [{ type: 'run', name: 'shadows' }, /not an action/],
      [[1, 2], /not a JSON object/],
    ] as const) {
      viewer.send({ type: 'later', with: [{ more: null }] });
      viewer.send(request);
      assert.match((await viewer.next(ofType('error'))).message, reason);
    }
    await quit();
    assert.deepEqual(viewer.items.filter(ofType('value')), []);
  });
}

function testViewers(play) {
  test('a web page, an endless line and a flood of lines are each cut off, and the game goes on', async (t) => {
    const { viewer, port, quit } = await play(t);
    const page = await watch(t, port, false);
    page.socket.write('POST / HTTP/1.1\r\n\r\n{"type":"hello","protocol":1}\n{"type":"run","name":"fall"}\n');
    const [endless, flood] = [await watch(t, port), await watch(t, port)];
    endless.socket.write('x'.repeat(maxViewerLineLength + 1));
    flood.socket.write('{"type":"later"}\n'.repeat(2000));
    await Promise.all([page, endless, flood].map((each) => each.untilClosed()));
    await quit();
    assert.ok(!viewer.items.some(({ label }) => label === 'fall'));
  });

  test('viewers that vanish do not end the game, and one that only reads is served', async (t) => {
    const { port, quit } = await play(t);
    for (let i = 0; i < 6; i++) {
      const visitor = await watch(t, port);
      await visitor.find(isFrame);
      if (i % 2) visitor.socket.resetAndDestroy();
      else visitor.socket.destroy();
    }
    const reader = await watch(t, port, false);
    reader.socket.end();
    await reader.find(() => reader.frames().length > 50);
    await quit();
  });

  test('each frame of a flood arrives or is counted as dropped, for a viewer that is stuck too', async (t) => {
    const { game, viewer, port, press, quit } = await play(t);
    const stuck = await watch(t, port);
    await stuck.find(isFrame);
    stuck.socket.pause();
    press('flood');
    await game.said.find((word) => word === 'flooded');
    stuck.socket.resume();
    // Both catch up before the game ends, since it waits for them only briefly.
    await stuck.find(ofType('dropped'));
    await viewer.find(ofType('freeze'));
    game.tell();
    await Promise.all([quit(''), stuck.untilClosed()]);
    for (const { items } of [viewer, stuck]) {
      const flood = items.slice(items.findIndex((item) => item.type === 'pause' && !item.reason));
      const counts = flood.map((item) => (isFrame(item) ? 1 : item.type === 'dropped' ? item.frames : 0));
      assert.equal(
        counts.reduce((sum, count) => sum + count),
        200_000,
      );
    }
  });
}
