// Each test compares what a game meets with while it is sampled, and while nobody watches.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, fixture, runProgram, runSampled, withoutPerfEvents } from '../support/native';
import { assertLeavesNothing, assertUndisturbed, testUndisturbed } from '../support/nativeSampling';
import { ofType } from '../support/sdkGame';

const [byTimers, undisturbed, signals, host, plugin] = await Promise.all([
  withoutPerfEvents(),
  compile('g++', fixture('native/undisturbed.cpp'), 'undisturbed', ['-O1', '-ldl']),
  compile('gcc', fixture('native/signals.c'), 'signals'),
  compile('gcc', fixture('native/host.c'), 'host', ['-ldl']),
  compile('gcc', fixture('native/plugin.c'), 'plugin.so', ['-shared', '-fPIC']),
]);

// Only timers run code on the game's threads, so they get each test apart.
testUndisturbed([byTimers, undisturbed]);

test('nor does sampling disturb a game that does all of those at once', async (t) => {
  const deeds = ['sleeps', 'exceptions', 'malloc', 'dlopen', 'jit', 'fiber'];
  await assertUndisturbed(t, [undisturbed, ...deeds]);
  await assertUndisturbed(t, [byTimers, undisturbed, ...deeds]);
});

test('a library that is reloaded 100 times while timers sample it leaves nothing in its host', async (t) => {
  await assertLeavesNothing(t, [byTimers, host, plugin], 100);
});

test('nor does one that is sampled as the system allows', async (t) => {
  await assertLeavesNothing(t, [host, plugin], 10);
});

const changes = { reset: /took over SIGURG or reset it/, handle: /took over SIGURG/, block: /blocks SIGURG/ };

for (const [change, reason] of Object.entries(changes)) {
  test(`a game that comes to ${change} every signal meets one of ours at most, and the viewer is told`, async (t) => {
    const alone = runProgram(t, [signals, change]);
    alone.tell();
    const expected = await alone.said.find(Boolean);
    const { game, stream } = await runSampled(t, [byTimers, signals, change]);
    await stream.find(ofType('profile'));
    game.tell();
    const { strays, hasOwnHandler } = await game.said.find(Boolean);
    assert.deepEqual([await game.exited, hasOwnHandler], [await alone.exited, expected.hasOwnHandler]);
    assert.ok(strays <= expected.strays + 1, `It met ${strays} signals`);
    assert.match((await stream.find(ofType('unavailable'))).reason, reason);
  });
}
