import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { unpackProfile } from '../../protocol/profile';
import { godotProject, scriptedGame } from '../support/godot';
import { cliPath, recordGame, reportOf, runProgram } from '../support/native';
import { ofType, watch } from '../support/sdkGame';

const sourceLines = readFileSync(scriptedGame, 'utf8').split('\n');
const lineOf = (name) => sourceLines.findIndex((text) => text.endsWith(`# ${name}`)) + 1;
const samplesIn = (lines, thread?) =>
  lines.filter((line) => line.type === 'profile' && line.thread === thread).flatMap(unpackProfile);

for (const hasAddon of [false, true]) {
  test(`each hitch and steady cost has its function, line and calls, ${hasAddon ? 'with' : 'without'} the addon`, async (t) => {
    const { folder, command, env } = await godotProject(t, scriptedGame, { hasAddon });
    const files = readdirSync(folder);
    const { path, stderr } = await recordGame(t, [...command, '--', 'hitches'], env);
    const { causes, profile, frames } = await reportOf(path);
    const where = (name) => `${join(folder, 'game.gd')}:${lineOf(name)}`;
    // One runs in _process, one from a timer through an untyped call, and one from input.
    for (const name of ['save_game', 'load_level', 'open_menu'])
      assert.ok(causes.find((cause) => cause.where === where(name))?.worstMs >= 150, JSON.stringify(causes));
    const steady = profile.find(({ label }) => label === 'steer_one');
    assert.equal(steady.where, where('steer_one'));
    assert.ok(
      Math.abs(steady.callsPerFrame - 5) < 0.5 && steady.selfMsPerFrame > 1.8,
      JSON.stringify(steady),
    );
    assert.ok(!profile.some(({ where }) => where?.includes('frame_stats')));
    assert.deepEqual([frames, readdirSync(folder)], [149, files]);
    assert.doesNotMatch(stderr, /ERROR|WARNING/);
  });
}

test('errors and breakpoints in every frame neither stop the game nor change what it sees and prints', async (t) => {
  const { folder, command, env } = await godotProject(t, scriptedGame);
  const path = join(folder, '..', 'run.frames.ndjson');
  const outcomes = [];
  for (const prefix of [[], [process.execPath, cliPath, 'record', path, '--']]) {
    const game = runProgram(t, [...prefix, ...command, '--', 'errors'], env);
    const result = await game.said.find(({ score }) => score);
    outcomes.push([result, await game.exited, game.stderr.match(/ERROR/g).length]);
  }
  assert.deepEqual(outcomes[1], outcomes[0]);
  assert.equal((await reportOf(path)).frames, 149);
});

test("a function on a worker thread is not in the main thread's profile", async (t) => {
  const { command, env } = await godotProject(t, scriptedGame);
  const { lines, stderr } = await recordGame(t, [...command, '--', 'threads'], env);
  const [onMain, elsewhere] = [undefined, 'script threads'].map(
    (thread) => samplesIn(lines, thread).filter(({ calls }) => calls[0]?.name === 'bake_light').length,
  );
  assert.ok(elsewhere > 3 * onMain, `${elsewhere} samples elsewhere, and ${onMain} on the main thread`);
  assert.match(stderr, /Scripts run on other threads/);
});

test('a freeze that ends in quitting is reported, with its function', async (t) => {
  const { command, env } = await godotProject(t, scriptedGame);
  const { freeze } = await reportOf((await recordGame(t, [...command, '--', 'hang'], env)).path);
  assert.deepEqual([freeze.label, freeze.durationMs >= 900], ['save_game', true]);
});

test('run serves the profile live, after the frames that it covers', async (t) => {
  const { command, env } = await godotProject(t, scriptedGame);
  const run = runProgram(t, [process.execPath, cliPath, 'run', '--port', '0', '--', ...command], env);
  const port = await new Promise((resolve, reject) => {
    run.child.stderr.on(
      'data',
      () => /on port (\d+)/.test(run.stderr) && resolve(/on port (\d+)/.exec(run.stderr)[1]),
    );
    void run.exited.then(() => reject(new Error(run.stderr)));
  });
  const viewer = await watch(t, Number(port));
  viewer.send({ type: 'sample', on: true, form: 2 });
  const profile = await viewer.find(({ sites }) => sites?.some(([, name]) => name === 'save_game'));
  const [when, duration] = viewer.items.slice(0, viewer.items.indexOf(profile)).findLast(Array.isArray);
  assert.ok(unpackProfile(profile).at(-1).when <= when + duration);
  assert.ok(!viewer.items.some(ofType('unavailable')));
  run.child.kill('SIGINT');
  assert.equal(await run.exited, 0, run.stderr);
});
