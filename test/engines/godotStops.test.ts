import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { DebugConnection } from '../../src/launch/godot/debugConnection';
import { godotProject, scriptedGame } from '../support/godot';
import { runProgram } from '../support/native';
import { ofType, watch } from '../support/sdkGame';

const stopMs = 2000;

async function play(t, ...args) {
  const { command, env } = await godotProject(t, scriptedGame, { hasAddon: true });
  const game = runProgram(t, [...command, ...args], env);
  return { game, viewer: await watch(t, (await game.said.find(Boolean)).port) };
}

async function assertIsGap({ game, viewer }) {
  const items = await viewer.untilClosed();
  const at = items.findIndex(({ reason }) => reason === 'debugger');
  const after = items.slice(at + 1);
  assert.ok(at >= 0 && after.some(Array.isArray) && !after.some(ofType('freeze')));
  assert.ok(viewer.frames().every(([, duration]) => duration < 1000 * stopMs));
  assert.equal(await game.exited, 0, game.stderr);
}

test("a stop in the terminal's debugger is a gap from its start", async (t) => {
  const playing = await play(t, '-d', '--', 'break');
  await playing.viewer.find(({ reason }) => reason === 'debugger');
  await delay(stopMs);
  playing.game.child.stdin.write('continue\n');
  await assertIsGap(playing);
});

test("a stop in the editor's debugger is a gap once the game goes on", async (t) => {
  const editor = createServer((socket) => {
    const resumeLater = (_, thread) => setTimeout(() => connection.send('continue', thread), stopMs);
    const listener = { handlers: { debug_enter: resumeLater }, onGreeting() {}, onUnreadable: assert.fail };
    const connection = new DebugConnection(socket, listener);
  }).listen(0, '127.0.0.1');
  t.after(() => editor.close());
  await once(editor, 'listening');
  await assertIsGap(
    await play(t, '--remote-debug', `tcp://127.0.0.1:${editor.address().port}`, '--', 'break'),
  );
});

test("a stop of the whole process is the system's time, and a long one is a gap", async (t) => {
  const { game, viewer } = await play(t);
  const stopFor = async (ms) => {
    await viewer.next(ofType('usage'));
    game.child.kill('SIGSTOP');
    await delay(ms);
    game.child.kill('SIGCONT');
  };
  await stopFor(stopMs);
  const stall = await viewer.find(({ type, duration }) => type === 'stall' && duration > 500 * stopMs);
  assert.equal(stall.kind, 'system');
  await stopFor(12_000);
  await viewer.find(({ reason }) => reason === 'sleep');
  await viewer.next(Array.isArray);
  assert.ok(viewer.frames().every(([, duration]) => duration < 10e6));
});
