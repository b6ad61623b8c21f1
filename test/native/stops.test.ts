import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { cliPath, compile, fixture, recordGame, runProgram, runSampled } from '../support/native';
import { ofType } from '../support/sdkGame';

const [game, hangs] = await Promise.all([
  compile('gcc', fixture('senders/game.c'), 'stopped'),
  compile('gcc', fixture('native/hangs.c'), 'hangs'),
]);

/** Stops a game for a while, and gives what it sends from then until it runs as usual again. */
async function stopFor(t, durationMs) {
  const { game: run, stream } = await runSampled(t, [game], { GAME_PORT: '-1' });
  await stream.find(ofType('usage'));
  const from = stream.items.length;
  run.child.kill('SIGSTOP');
  await delay(durationMs);
  run.child.kill('SIGCONT');
  const framesBefore = stream.frames().length;
  await stream.find(() => stream.frames().length > framesBefore + 100);
  const items = stream.items.slice(from);
  return { items, longest: items.filter(Array.isArray).reduce((a, b) => (b[1] > a[1] ? b : a)) };
}

describe('a process that stands still', { concurrency: true }, () => {
  test("for two seconds has a long frame that is the system's, and no freeze", async (t) => {
    const {
      items,
      longest: [when, duration],
    } = await stopFor(t, 2000);
    const stalls = items.filter(
      (item) => item.type === 'stall' && item.when >= when && item.when < when + duration,
    );
    const heldNs = stalls.reduce((sum, stall) => sum + stall.duration, 0);
    assert.ok(heldNs > 1.5e9 && heldNs <= duration, `${heldNs} of ${duration} ns were held`);
    assert.deepEqual([stalls[0].kind, items.filter(ofType('pause'))], ['system', []]);
    assert.deepEqual(items.filter(ofType('freeze')), []);
  });

  test('for over ten seconds has a gap', async (t) => {
    const { items, longest } = await stopFor(t, 11_500);
    assert.deepEqual(items.filter(ofType('pause')), [{ type: 'pause' }]);
    assert.deepEqual([longest[1] < 5e9, items.filter(ofType('freeze'))], [true, []]);
  });

  test('in a freeze that ends in exit(0) is reported with its place, and fails the check', async (t) => {
    const { path, lines } = await recordGame(t, [hangs]);
    const { duration, calls } = lines.findLast(ofType('freeze'));
    assert.deepEqual([duration >= 1.5e9, calls.some(({ name }) => name === 'wait_for_server')], [true, true]);
    const check = runProgram(t, [process.execPath, cliPath, 'check', path, '--min-fps', '1']);
    let output = '';
    check.child.stdout.on('data', (text) => (output += text));
    await check.said.untilClosed();
    assert.equal(await check.exited, 1);
    assert.match(output + check.stderr, /ends in a freeze of/);
  });
});
