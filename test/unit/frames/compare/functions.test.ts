import assert from 'node:assert/strict';
import { test } from 'node:test';
import { waitingName } from '../../../../protocol/messages';
import { packExactly } from '../../../../protocol/profile';
import { compare } from '../../../../src/frames/compare/compare';
import { hello, repeat, sessionFrom } from '../../../support/streams';

const waiting = { name: waitingName, url: '', line: 0, column: 0 };
const at = (name, line, url = 'src/render.js') => ({
  name,
  url,
  line,
  column: 3,
  start: [line - 2, 1],
  mapped: true,
});

/** 600 frames, in each of which every thread runs its `[ms, ...calls]` in turn. The first is the game's own. */
function runOf(own, { threads = {}, allocates } = {}) {
  const frameMs = own.reduce((sum, [ms]) => sum + ms, 0);
  const profileOf = (steps, first) => {
    const samples = repeat(100, (frame) => {
      let when = (first + frame) * frameMs;
      return steps.map(([duration, ...calls]) => ({ when: (when += duration) - duration, duration, calls }));
    });
    return packExactly(samples.flat(), 0.01);
  };
  const batches = repeat(6, (batch) => {
    const first = 100 * batch;
    const bytes = allocates?.map(([size, site]) => ({ when: 0, duration: 100 * size, calls: [site] }));
    bytes?.forEach((sample, i) => (sample.when = i && bytes[i - 1].when + bytes[i - 1].duration));
    return [
      ...repeat(100, (frame) => [(first + frame) * frameMs, frameMs]),
      profileOf(own, first),
      ...Object.entries(threads).map(([thread, steps]) => ({ ...profileOf(steps, first), thread })),
      ...(bytes
        ? [{ ...packExactly(bytes), when: first * frameMs, unit: 'bytes', duration: 100 * frameMs }]
        : []),
    ];
  });
  const session = sessionFrom([hello(), ...batches.flat()]);
  return { session, range: session.all };
}

const rowsOf = (changes) =>
  changes.map(({ label, thread, where, before, after }) => [
    label,
    thread ?? where,
    +before.toFixed(1),
    +after.toFixed(1),
  ]);

test('the summary names the function that got slower, at its line in the later build', async () => {
  const { summary, culprit } = await compare(
    runOf([
      [10.7, at('simulate', 10)],
      [0.5, at('drawLayers', 70)],
    ]),
    runOf([
      [10.7, at('simulate', 10)],
      [3.3, at('drawLayers', 88)],
    ]),
  );
  assert.equal(
    summary,
    'Worse: 11.2 → 14.0 ms a frame. drawLayers (render.js:88) went from 0.50 to 3.30 ms.',
  );
  assert.equal(culprit.where, 'src/render.js:88');
});

test('functions are matched when their lines and files have moved, and namesakes stay apart', async () => {
  const before = [
    [2, at('init', 5)],
    [1, at('update', 20)],
    [4, at('update', 50)],
    [3, at('', 80)],
    [2, at('mix', 9, 'a-1f.js')],
  ];
  // The first update now lies where the second one did.
  const after = [
    [2, at('init', 35)],
    [3, at('update', 50)],
    [4, at('update', 80)],
    [3, at('', 110)],
    [2, at('mix', 9, 'a-9c.js')],
  ];
  const { functions } = await compare(runOf(before), runOf(after));
  assert.deepEqual(rowsOf(functions), [['update', 'src/render.js:50', 1, 3]]);
});

test('a wait is named with the work of the other threads, whichever worker took the job', async () => {
  const [finish, bake] = [at('finishJobs', 30), at('bake', 60)];
  const run = (ms, worker) =>
    runOf(
      [
        [8, at('update', 9)],
        [ms, waiting, finish],
      ],
      {
        threads: {
          [worker]: [
            [ms, bake],
            [8, waiting, bake],
          ],
        },
      },
    );
  const { functions, summary } = await compare(run(2, 'worker 1'), run(6, 'worker 2'));
  assert.deepEqual(rowsOf(functions).sort(), [
    ['Waiting in finishJobs', 'src/render.js:30', 2, 6],
    ['bake', 'worker *', 2, 6],
  ]);
  assert.match(summary, /Waiting in finishJobs \(render\.js:30\) went from 2\.00 to 6\.00 ms\./);
});

test('allocations are compared by function, or a note says that one side has none', async () => {
  const run = (bytes) =>
    runOf([[10, at('update', 9)]], {
      allocates: bytes && [
        [bytes, at('trail', 20)],
        [2e5, at('hud', 40)],
      ],
    });
  const { allocations, summary } = await compare(run(1.2e6), run(1e5));
  assert.deepEqual(
    allocations.map(({ label, verdict }) => `${label} ${verdict}`),
    ['All allocations better', 'trail better'],
  );
  assert.match(summary, /Allocations went from 1\.4 MB to 300 kB a frame\.$/);
  assert.match((await compare(run(1e6), run(undefined))).notes[0], /--garbage/);
});

test('where one side has no samples, a note says how to get them, and no function or cause is new', async () => {
  const bare = sessionFrom([hello(), ...repeat(600, (frame) => [10 * frame, 10])]);
  const { functions, causes, notes } = await compare(
    { session: bare, range: bare.all },
    runOf([[20, at('update', 9)]]),
  );
  assert.deepEqual([functions, causes], [[], []]);
  assert.match(notes[0], /^Before has no stack samples.*frame-stats record/);
});
