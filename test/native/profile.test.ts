import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { ensureCommand } from '../../scripts/lib/debian.mjs';
import { compile, withoutPerfEvents } from '../support/native';
import { lineOf, playScene, scenesSource, testScenes } from '../support/nativeScenes';
import { ofType, watch } from '../support/sdkGame';

await ensureCommand('llvm-symbolizer', ['llvm']);
const [scenes, byTimers] = await Promise.all([
  compile('gcc', scenesSource, 'scenes', ['-O1']),
  withoutPerfEvents(),
]);

// Where the system allows no perf events, both of these use timers.
const ways = { 'as the system allows': [scenes], 'by timers': [byTimers, scenes] };

for (const [way, command] of Object.entries(ways)) {
  describe(`sampled ${way}`, () => {
    testScenes(command);

    test('work of two to one, in frames that are shorter than a tick, is sampled as two to one', async (t) => {
      const { msIn, until } = await playScene(t, command, 'light');
      await until(() => msIn('light') > 600);
      // Chance can take a ratio of so few samples far from two, so an odd one has to last.
      await until(() => Math.abs(msIn('physics') / msIn('render') - 2) < 0.4);
      assert.ok(msIn('light', { isWaiting: true }) > 0, 'the sleep is in the profile');
    });
  });
}

test('past the limit on threads there is a warning, and the game is still sampled', async (t) => {
  const { msIn, until, warning } = await playScene(t, [scenes], 'crowd');
  await warning(/more than 128 threads/);
  await until(() => msIn('light', { isWaiting: true, line: lineOf('the cap') }) > 0);
});

test('a busy thread that blocks the signal is left alone, with a warning', async (t) => {
  const { msIn, until, warning } = await playScene(t, [byTimers, scenes], 'masked');
  await warning(/A busy thread blocks SIGURG.*perf_event_paranoid/);
  await until(() => msIn('physics') > 0);
});

test("an idle thread's profiles are few, and cover its whole wait", async (t) => {
  const { game, viewer, msIn, until } = await playScene(t, [scenes], 'light');
  await until(() => viewer.items.filter(({ type, thread }) => type === 'profile' && !thread).length >= 2);
  game.tell();
  await viewer.untilClosed();
  const [own, idle] = [undefined, 'input'].map((name) =>
    viewer.items.filter(({ type, thread }) => type === 'profile' && thread === name),
  );
  assert.ok(idle.length < own.length, `${idle.length} profiles, beside ${own.length}`);
  await until(() => msIn('wait_for_line', { thread: 'input', isWaiting: true }) > 1500);
});

test('an older viewer gets no waiting stack and no other thread, beside a viewer that does', async (t) => {
  const { game, viewer } = await playScene(t, [scenes], 'locked');
  const older = await watch(t, game.said.items[0].port);
  older.send({ type: 'sample', on: true });
  await older.find(ofType('stacks'));
  const from = viewer.items.indexOf(await viewer.find(({ thread }) => thread === 'baker'));
  await older.next(ofType('profile'));
  assert.doesNotMatch(JSON.stringify(older.items), /\(waiting\)|"thread"/);
  assert.deepEqual(viewer.items.slice(from).filter(ofType('stacks')), []);
});
