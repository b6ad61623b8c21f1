import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { scratchFolder } from '../support/captures';
import { isIn, sampleRequest, samplesIn, totalOf } from '../support/samples';
import { ofType, playGame } from '../support/sdkGame';

const allocationRequest = { ...sampleRequest, allocations: true };
const isAllocations = ({ unit }) => unit === 'bytes';

/** Each frame makes 2.4 MB in `trail` and 0.8 MB in `sparks`, and spends most of its time in neither. */
const untilQuit = `const quit = stats.control('quit', false);
  function trail() { for (let i = 0; i < 300; i++) globalThis.kept = new Array(1000); }
  function sparks() { for (let i = 0; i < 100; i++) globalThis.kept = new Array(1000); }
  while (!quit.value) { stats.frame(); trail(); sparks(); spin(2); await new Promise(setImmediate); }`;

/** Plays until `frames` have passed since allocations were asked for. */
async function sampleAllocations(t, body, frames, options?) {
  const played = await playGame(t, body, options);
  played.viewer.send(allocationRequest);
  await played.viewer.find(ofType('profile'));
  const enough = played.viewer.frames().length + frames;
  await played.viewer.find(() => played.viewer.frames().length > enough);
  return played;
}

test('allocations arrive in bytes by function when they are no longer asked for, and reading them is a gap', async (t) => {
  const { viewer } = await sampleAllocations(t, untilQuit, 200, {
    nodeArgs: ['--no-turbo-inlining', '--no-opt'],
  });
  assert.deepEqual([viewer.items[0].allocations, viewer.items.some(isAllocations)], [true, false]);
  viewer.send(sampleRequest);
  const { when, duration } = await viewer.find(isAllocations);
  const frames = viewer.frames().filter(([start]) => start >= when && start < when + duration);
  const samples = samplesIn(viewer.items, { unit: 'bytes' });
  for (const [name, bytes] of Object.entries({ trail: 2.4e6, sparks: 0.8e6 })) {
    const ratio = totalOf(samples, isIn(name)) / frames.length / bytes;
    assert.ok(ratio > 0.6 && ratio < 1.5, `${name}: ${ratio}`);
  }
  const readAt = when + duration + 1e6;
  await viewer.find((frame) => frame[0] > readAt);
  assert.ok(!viewer.frames().some(([start, length]) => start <= readAt && readAt < start + length));
});

test('allocations arrive when the game ends, and heap snapshots keep the ids of their objects', async (t) => {
  const { game, viewer } = await sampleAllocations(
    t,
    `${untilQuit} await stats.close(); say([before, await idOfHero()]);`,
    20,
    {
      before: `const session = new (await import('node:inspector/promises')).Session(); session.connect();
      globalThis.hero = {};
      const { objectId } = (await session.post('Runtime.evaluate', { expression: 'hero' })).result;
      const idOfHero = async () => (await session.post('HeapProfiler.getHeapObjectId', { objectId })).heapSnapshotObjectId;
      await session.post('HeapProfiler.takeHeapSnapshot');
      const before = await idOfHero();`,
      options: { targetFps: 0.01 },
    },
  );
  viewer.send({ type: 'set', name: 'quit', value: true });
  const [before, after] = await game.said.find(Array.isArray);
  assert.ok(before > 0 && before === after, `${before} became ${after}`);
  assert.ok(totalOf(samplesIn(await viewer.untilClosed(), { unit: 'bytes' })) > 10e6);
});

test("a game's own --heap-prof is left alone, and the viewer is told why it gets no allocations", async (t) => {
  const nodeArgs = ['--heap-prof', `--heap-prof-dir=${scratchFolder}`, '--heap-prof-name=heap'];
  const { game, viewer } = await playGame(t, untilQuit, { nodeArgs });
  viewer.send(allocationRequest);
  assert.match((await viewer.find(ofType('warning'))).message, /--heap-prof is sampling them already/);
  await viewer.find(ofType('controls'));
  viewer.send({ type: 'set', name: 'quit', value: true });
  assert.equal(await game.exited, 0);
  assert.ok(JSON.parse(await readFile(join(scratchFolder, 'heap'), 'utf8')).head.children.length > 0);
});
