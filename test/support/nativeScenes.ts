// What the profile of a native game has to show on every system that is sampled. The games are those of
// test/fixtures/native/scenes.c.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { profileForm, waitingName } from '../../protocol/messages';
import { unpackProfile } from '../../protocol/profile';
import { NativeResolver } from '../../src/symbols/native/resolver';
import { fixture, runProgram } from './native';
import { ofType, watch } from './sdkGame';

export const scenesSource = fixture('native/scenes.c');

const patienceMs = 60_000;

/** The number of the line of scenes.c that ends with this comment. */
export function lineOf(comment) {
  const lines = readFileSync(scenesSource, 'utf8').split('\n');
  return 1 + lines.findIndex((line) => line.endsWith(`// ${comment}`));
}

/** Plays a scene for a viewer that asks for samples. `command` runs scenes.c. */
export async function playScene(t, command, scene, env = {}) {
  const game = runProgram(t, [...command, scene], env);
  const viewer = await watch(t, (await game.said.find(Boolean)).port);
  viewer.send({ type: 'sample', on: true, form: profileForm });
  const resolver = new NativeResolver({ refusal: () => undefined, warn: assert.fail });
  /** Each has its thread, its length in ms, whether it waits, and the game's own calls. */
  const samples = [];
  let next = 0;

  async function readProfile() {
    const profile = await viewer.find(ofType('profile'), next);
    next = viewer.items.indexOf(profile) + 1;
    const unpacked = unpackProfile(profile);
    const stacks = await resolver.resolveStacks(unpacked.map(({ calls }) => calls));
    for (const [i, calls] of stacks.entries()) {
      const own = calls.filter(({ url, library }) => url && !library);
      const isWaiting = calls[0]?.name === waitingName;
      samples.push({ thread: profile.thread, ms: unpacked[i].duration / 1e6, isWaiting, own });
    }
  }

  /** The time of the samples so far that have a call of this name. By default, those of the game's running thread. */
  const msIn = (name, { thread = undefined, isWaiting = false, line = undefined } = {}) =>
    samples
      .filter((sample) => sample.thread === thread && sample.isWaiting === isWaiting)
      .filter(({ own }) => own.some((call) => call.name === name && (!line || call.line === line)))
      .reduce((sum, { ms }) => sum + ms, 0);

  async function until(holds) {
    for (const deadline = Date.now() + patienceMs; !holds(); await readProfile()) {
      assert.ok(Date.now() < deadline, `The samples never came to ${holds}`);
    }
  }

  const warning = (pattern) => viewer.find((item) => item.type === 'warning' && pattern.test(item.message));
  return { game, viewer, samples, msIn, until, warning };
}

export function testScenes(command, env = {}) {
  const play = (t, scene) => playScene(t, command, scene, env);

  test('a wait for a lock has its line, beside what the other thread ran and waited in', async (t) => {
    const { msIn, until } = await play(t, 'locked');
    await until(() => msIn('read_world', { isWaiting: true, line: lineOf('the lock') }) > 100);
    await until(() => msIn('bake', { thread: 'baker' }) > 100);
    await until(
      () => msIn('baker', { thread: 'baker', isWaiting: true, line: lineOf("the baker's rest") }) > 100,
    );
    assert.ok(msIn('read_world') < msIn('read_world', { isWaiting: true }) / 2, 'the wait is no work');
    assert.equal(msIn('bake'), 0);
  });

  test('threads that come and go are sampled under their names, and reuse the numbers', async (t) => {
    const { samples, msIn, until } = await play(t, 'jobs');
    await until(() => ['mesher', 'mesher 2'].every((thread) => msIn('mesh', { thread }) > 200));
    const names = new Set(samples.map(({ thread }) => thread).filter((name) => name?.startsWith('mesher')));
    assert.ok(names.size <= 4, `Two threads at a time went by ${[...names]}`);
  });

  test('sampling follows the loop from thread to thread', async (t) => {
    const { msIn, until } = await play(t, 'moving');
    await until(() => msIn('physics') > 40 && msIn('render') > 40);
  });

  test('it follows the loop from a thread that lives on', async (t) => {
    const { viewer, msIn, until } = await play(t, 'handover');
    await until(() => msIn('loop_until_over') > 40);
    assert.ok(
      viewer.frames().some(([, , detail]) => detail?.zones[0][0] === 'successor'),
      'its zones came',
    );
  });

  test("on a fiber, a caller's total has all that it called", async (t) => {
    const { msIn, until } = await play(t, 'fiber');
    await until(() => msIn('far_leaf') > 200);
    const [totalMs, calleesMs] = [msIn('on_fiber'), msIn('far_leaf') + msIn('physics')];
    assert.ok(totalMs >= 0.85 * calleesMs, `It has ${totalMs} of ${calleesMs} ms`);
  });

  test('stacks that are too deep to copy come with a warning', async (t) => {
    await (await play(t, 'deep')).warning(/totals of their outer callers are too low/);
  });
}
