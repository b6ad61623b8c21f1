import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { collectorName } from '../../../../protocol/messages';
import { packExactly } from '../../../../protocol/profile';
import { openCapture } from '../../../../src/captures/open';
import { exportCapture } from '../../../../src/captures/save';
import { profileReportOf } from '../../../../src/frames/analysis/profile/rows';
import { lineNotesOf } from '../../../../src/frames/session/lineNotes';
import { runAtOnce } from '../../../../src/frames/sliced';
import { profileView } from '../../../../src/panel/profileView';
import { scratch } from '../../../support/captures';
import { hello, sessionFrom } from '../../../support/streams';
import { siteOf, threadedRun } from '../../../support/threadedRun';

const session = sessionFrom([hello(), ...threadedRun(1000)]);
const reportOf = (of) => runAtOnce(profileReportOf(of, of.all));
const costsOf = (request) =>
  runAtOnce(
    profileView(session, session.all, {
      frames: 'all',
      foldsLibraries: false,
      search: '',
      zoom: [],
      ...request,
    }),
  ).costs;
const pick = (rows, ...keys) =>
  rows.map((row) =>
    keys.map((key) => (typeof row[key] === 'number' ? Number(row[key].toPrecision(3)) : row[key])),
  );

async function reopened(from) {
  const path = scratch('saved.frames.ndjson');
  await exportCapture(from, from.all, path);
  return (await openCapture(path)).session;
}

test('waits, other threads and allocations each have their own list, also once saved', async () => {
  for (const { profile, waits, threads, allocations } of [session, await reopened(session)].map(reportOf)) {
    assert.deepEqual(pick(profile, 'label', 'selfMsPerFrame', 'totalMsPerFrame'), [
      ['update', 6, 6],
      ['main', 0, 6],
    ]);
    assert.deepEqual(pick(waits, 'label', 'where', 'msPerFrame'), [['finish_jobs', 'world.c:8', 0.6]]);
    assert.deepEqual(pick(threads, 'name', 'runningMsPerFrame'), [
      ['worker 2', 1],
      ['worker 1', 0.6],
    ]);
    assert.equal(threads[0].profile[0].label, 'bake');
    assert.deepEqual(pick(allocations, 'where', 'selfBytesPerFrame')[0], ['world.c:5', 1.4e6]);
  }
});

test("the panel shows waiting apart from every function's time", () => {
  const { rows, bars } = costsOf({ frames: 'hitches' });
  assert.deepEqual(pick(rows, 'label', 'self')[0], ['Waiting in finish_jobs', 30]);
  assert.deepEqual(
    bars
      .filter(({ called }) => called.label === 'main')
      .map(({ cost, isWaiting }) => [Math.round(cost), isWaiting]),
    [
      [6, false],
      [30, true],
    ],
  );
});

test('the panel profiles one thread, all of them, or the allocations', () => {
  const firstRows = (source) => pick(costsOf({ source }).rows, 'label', 'self').slice(0, 2);
  assert.deepEqual(firstRows('all'), [
    ['update', 6],
    ['bake', 1.6],
  ]);
  assert.deepEqual(firstRows({ thread: 'worker 2' }), [
    ['Waiting in work', 9.6],
    ['bake', 1],
  ]);
  assert.deepEqual(firstRows('allocations')[0], ['update', 1.4e6]);
  assert.deepEqual(firstRows({ thread: 'one that has gone' })[0], ['update', 6]);
});

test('a line has a note of its time on any thread, its waiting and its allocations', () => {
  const notes = lineNotesOf(session).get('world.c');
  assert.equal(notes.get(5), '6.0 ms a frame · 1.4 MB a frame');
  assert.equal(notes.get(11), '1.0 ms a frame');
});

test('a thread that lives for a tenth of the run costs each frame a tenth of its time', () => {
  const isLate = (message) => message.thread === 'worker 2' && message.when > 0;
  const { threads } = reportOf(sessionFrom([hello(), ...[...threadedRun(1000)].filter((it) => !isLate(it))]));
  assert.deepEqual(pick(threads, 'name', 'runningMsPerFrame')[1], ['worker 2', 0.1]);
});

/** A second of 10 ms frames, in each of which `samplesAt` gives the samples. */
function secondOf(samplesAt, facts) {
  const starts = Array.from({ length: 100 }, (_, index) => 10 * index);
  const profile = { ...packExactly(starts.flatMap(samplesAt), 0.01), ...facts };
  return sessionFrom([hello(), ...starts.map((when) => [when, 10]), profile]);
}

test('time with no core is in no function, and does not make the others look slower', () => {
  const calls = [siteOf('physics', 5)];
  const { profile } = reportOf(
    secondOf(
      (when) => [
        { when, duration: 2, calls },
        { when: when + 9, duration: 1, calls: [] },
      ],
      { interval: 1 },
    ),
  );
  assert.deepEqual(pick(profile, 'label', 'selfMsPerFrame'), [['physics', 2]]);
});

test('calls are counted, even those too brief for a tick, and also once saved', async () => {
  const [think, blink] = [[siteOf('think', 5)], [siteOf('blink', 9)]];
  const timed = secondOf(
    (when) => [
      { when, duration: 4, calls: think, count: 30 },
      { when: when + 4, duration: 0.001, calls: blink, count: 2 },
      { when: when + 4.001, duration: 5.999, calls: [] },
    ],
    { interval: 0 },
  );
  for (const { profile } of [timed, await reopened(timed)].map(reportOf))
    assert.deepEqual(pick(profile, 'label', 'callsPerFrame'), [
      ['think', 30],
      ['blink', 2],
    ]);
});

test('frames in which nothing was allocated count towards the bytes a frame, also once saved', async () => {
  const read = (when, bytes) => {
    const packed = packExactly([{ when: 0, duration: bytes, calls: [siteOf('spawn', 5)] }]);
    return { ...packed, when, unit: 'bytes', duration: 500 };
  };
  const frames = Array.from({ length: 100 }, (_, index) => [10 * index, 10]);
  const halfIdle = sessionFrom([hello(), ...frames, read(0, 1e6), read(500, 0)]);
  for (const { allocations } of [halfIdle, await reopened(halfIdle)].map(reportOf))
    assert.deepEqual(pick(allocations, 'label', 'selfBytesPerFrame'), [['spawn', 1e4]]);
});

test('an intrinsic is a line of its caller, and collections are one row wherever they began', () => {
  const [mix, draw] = [siteOf('mix', 5), siteOf('draw', 9)];
  const collector = { name: collectorName, url: '', line: 0, column: 0 };
  const stacks = [[siteOf('_mm_mul_ps', 70, 'xmmintrin.h'), mix], [collector], [collector, draw]];
  const { profile } = reportOf(
    secondOf((when) =>
      [4, 3, 3].map((duration, at) => ({ when: when + [0, 4, 7][at], duration, calls: stacks[at] })),
    ),
  );
  assert.deepEqual(pick(profile, 'where', 'selfMsPerFrame').slice(0, 2), [
    [undefined, 6],
    ['world.c:5', 4],
  ]);
});

test('a .cpuprofile has the running time of the other threads, each under its name', async () => {
  const path = scratch('threads.cpuprofile');
  await exportCapture(session, session.all, path);
  const { nodes, samples, timeDeltas } = JSON.parse(readFileSync(path, 'utf8'));
  const hitsUnder = ({ hitCount, children }) =>
    children.reduce((sum, id) => sum + hitsUnder(nodes[id - 1]), hitCount);
  const hitsOf = (name) => hitsUnder(nodes.find(({ callFrame }) => callFrame.functionName === name));
  assert.deepEqual(['(thread: worker 1)', '(thread: worker 2)', '(waiting)'].map(hitsOf), [600, 1000, 600]);
  assert.equal(timeDeltas.length, samples.length);
});
