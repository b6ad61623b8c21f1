import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { openCapture } from '../../../../src/captures/open';
import { exportCapture } from '../../../../src/captures/save';
import { profileReportOf } from '../../../../src/frames/analysis/profile/rows';
import { compare } from '../../../../src/frames/compare/compare';
import { runInSlices } from '../../../../src/frames/sliced';
import { scratch } from '../../../support/captures';
import { profiledRun } from '../../../support/profiled';
import { assertNear, hello, sessionFrom } from '../../../support/streams';

const play = (count, game?) => sessionFrom([hello(), ...profiledRun(count, game)]);

async function assertCosts(session, range = session.all) {
  const { profile: rows } = await runInSlices(profileReportOf(session, range), async () => {});
  assert.deepEqual(
    rows.slice(0, 2).map(({ label }) => label),
    ['submit', 'findPaths'],
  );
  for (const [name, self, total] of [
    ['submit', 8, 8],
    ['findPaths', 4.4, 4.4],
    ['draw', 0, 8],
    ['tick', 0, 12.4],
  ]) {
    const { selfMsPerFrame, totalMsPerFrame } = rows.find(({ label }) => label === name);
    assertNear(selfMsPerFrame, self, 0.05, `the self time of ${name}`);
    assertNear(totalMsPerFrame, total, 0.05, `the total time of ${name}`);
  }
}

test('each function has its self and total time a frame, in the whole run and in a part', async () => {
  const session = play(5000);
  await assertCosts(session);
  await assertCosts(session, { fromMs: 7200, toMs: 36_000 });
});

test('a saved recording keeps the profile', async () => {
  const [session, path] = [play(5000), scratch('saved.frames.ndjson')];
  await exportCapture(session, session.all, path);
  await assertCosts((await openCapture(path)).session);
});

test("a .cpuprofile has V8's form and each function's time, and none is written without samples", async () => {
  const [session, path] = [play(500), scratch('run.cpuprofile')];
  await exportCapture(session, session.all, path);
  const { nodes, samples, timeDeltas } = JSON.parse(readFileSync(path, 'utf8'));
  const { id, callFrame } = nodes.find(({ callFrame }) => callFrame.functionName === 'findPaths');
  assert.deepEqual([nodes[0].callFrame.functionName, callFrame.lineNumber], ['(root)', 6]);
  const microseconds = samples.reduce(
    (sum, node, at) => sum + (node === id ? (timeDeltas[at + 1] ?? 0) : 0),
    0,
  );
  assertNear(microseconds / 1000, 2200, 44);
  const bare = sessionFrom([hello(), [0, 10]]);
  await assert.rejects(exportCapture(bare, bare.all, scratch('bare.cpuprofile')), /no stack samples/);
});

test('a comparison names the function that got slower, in ms a frame, and no other', async () => {
  const [before, after] = [22, 42].map((pathsMs) => play(3000, { pathsMs }));
  const { functions } = await compare(
    ...[before, after].map((session) => ({ name: 'run', session, range: session.all })),
  );
  assert.deepEqual(
    functions.map((change) => [
      change.label,
      change.before.toFixed(1),
      change.after.toFixed(1),
      change.verdict,
    ]),
    [['findPaths', '4.4', '8.4', 'worse']],
  );
});
