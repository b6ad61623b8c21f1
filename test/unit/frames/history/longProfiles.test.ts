import assert from 'node:assert/strict';
import { test } from 'node:test';
import { packExactly } from '../../../../protocol/profile';
import { openCapture } from '../../../../src/captures/open';
import { exportCapture } from '../../../../src/captures/save';
import { profileReportOf } from '../../../../src/frames/analysis/profile/rows';
import { Profiles } from '../../../../src/frames/history/samples/profiles';
import { maxSampledThreads } from '../../../../src/frames/limits';
import { runAtOnce } from '../../../../src/frames/sliced';
import { scratch } from '../../../support/captures';
import { assertNear, hello, sessionFrom } from '../../../support/streams';
import { siteOf } from '../../../support/threadedRun';

/** A small limit brings about in minutes what the real one does in hours. */
function sessionWithin(maxBytes) {
  const session = sessionFrom([]);
  session.profiles = new Profiles(session, maxBytes);
  return session;
}

/**
 * Plays seconds of twenty frames, in which almost no stack comes twice, and gives the true self time of each function.
 * `hotAt` names the function that takes 30% of a second. The last frame of each second is a hitch, spent in `load`.
 */
function play(session, seconds, { hotAt = () => 'hot', shift = 0, threads = [undefined], leaves = 40 } = {}) {
  let seed = 7 + shift;
  const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
  const site = (name, line) => siteOf(name, line + shift, 'game.js');
  const truth = new Map();
  session.apply(hello({ startedAt: shift, targetFps: 20 }));
  for (let second = 0; second < seconds; second++) {
    const starts = Array.from({ length: 20 }, (_, frame) => second * 1000 + frame * 45);
    for (const [frame, when] of starts.entries()) session.apply([when, frame < 19 ? 45 : 145]);
    for (const thread of threads) {
      const samples = starts.map((when, frame) => {
        const [leaf, duration] =
          frame === 19 ? ['load', 145] : [frame < 6 ? hotAt(second) : `leaf${below(leaves)}`, 45];
        if (!thread) truth.set(leaf, (truth.get(leaf) ?? 0) + duration);
        const callers = Array.from({ length: 10 }, (_, depth) =>
          site(`caller${depth}_${depth < 8 ? below(6) : 0}`, 20),
        );
        return { when, duration, calls: [site(leaf, 5), ...callers] };
      });
      session.apply({ ...packExactly(samples, 1), thread });
    }
  }
  return truth;
}

function assertTrue(session, range, truth, tolerance = 0.001) {
  const { profile } = runAtOnce(profileReportOf(session, range));
  for (const [name, ms] of truth)
    assertNear(
      profile.find(({ label }) => label === name)?.selfMs,
      ms,
      tolerance * ms,
      `the self time of ${name}`,
    );
}

const warningsOf = (session) => session.warnings.list().join('\n');

test('past the limit, self times stay true, a late function appears, and a saved recording agrees', async () => {
  const session = sessionWithin(2_000_000);
  const hotAt = (second) => (second < 280 ? 'early' : 'late');
  const truth = play(session, 300, { hotAt, threads: [undefined, 'worker'] });
  assert.ok(session.profiles.bytes < 1.05 * 2_000_000, `${session.profiles.bytes} bytes are held`);
  assertTrue(session, session.all, truth);
  assert.match(warningsOf(session), /kept only as sums[^]*lost their middle calls/);
  assert.doesNotMatch(warningsOf(session), /other calls/);
  assertTrue(session, { fromMs: 280_000, toMs: 300_000 }, [['late', 20 * 270]], 0.03);

  const path = scratch('long.frames.ndjson');
  await exportCapture(session, session.all, path);
  const saved = (await openCapture(path)).session;
  assertTrue(saved, saved.all, truth);
  const [before, after] = [session, saved].map((it) => it.samples.stacksIn(it.all).frames.map(Math.round));
  assert.deepEqual([before, after], [[5700, 0, 300], before]);
});

test('a range that cuts through summed samples is marked as rough, and a recent one is not', () => {
  const session = sessionWithin(300_000);
  play(session, 100);
  const isRough = (fromMs, toMs) => session.samples.stacksIn({ fromMs, toMs }).isRough;
  assert.deepEqual(
    [isRough(3000, 5000), isRough(98_000, 100_000), isRough(0, 100_000)],
    [true, false, false],
  );
});

test('each of many restarts keeps its own self times, although every line has moved', () => {
  const session = sessionWithin(4_000_000);
  const truths = Array.from({ length: 80 }, (_, shift) => play(session, 4, { shift, leaves: 20 }));
  assert.ok(session.profiles.bytes < 1.05 * 4_000_000);
  assert.match(warningsOf(session), /memory limit/);
  for (const run of [0, 41, 79]) assertTrue(session, session.runs[run].range, truths[run]);
});

test('functions are given up last, with a warning, and earlier runs lose them before the latest', () => {
  const session = sessionWithin(1_000_000);
  const truths = Array.from({ length: 30 }, (_, shift) => play(session, 10, { shift, leaves: 5000 }));
  assert.ok(session.profiles.bytes < 1.05 * 1_000_000);
  assert.match(warningsOf(session), /\(other calls\)/);
  assertTrue(session, session.runs[29].range, truths[29]);
  assertTrue(session, session.runs[0].range, [['hot', 2700]]);
  const { profile } = runAtOnce(profileReportOf(session, session.all));
  assertNear(
    profile.reduce((sum, { selfMs }) => sum + selfMs, 0),
    300_000,
    1,
  );
});

const oneSample = (when, duration, name = 'hot') =>
  packExactly([{ when, duration, calls: [siteOf(name, 5)] }]);
const frames = Array.from({ length: 100 }, (_, index) => [10 * index, 10]);

for (const [what, wild] of [
  ['begins far ahead', oneSample(1e12, 10, 'wild')],
  ['lasts for years', oneSample(500, 1e12, 'wild')],
  ['goes back', oneSample(0, 400, 'wild')],
  ['allocates far ahead', { ...oneSample(1e12, 10, 'wild'), unit: 'bytes', duration: 10 }],
]) {
  test(`a profile that ${what} gets a warning, and shuts out no other`, () => {
    const session = sessionFrom([hello(), ...frames, oneSample(0, 500), wild, oneSample(500, 500)]);
    assertTrue(session, session.all, [['hot', 1000]]);
    assert.match(warningsOf(session), /times do not fit/);
  });
}

test('samples that outlast their run take nothing from the next', () => {
  const session = sessionFrom([
    ...[hello({ startedAt: 1 }), ...frames, oneSample(0, 4000, 'old')],
    ...[hello({ startedAt: 2 }), ...frames, oneSample(0, 1000)],
  ]);
  assertTrue(session, session.all, [
    ['old', 1000],
    ['hot', 1000],
  ]);
  assert.equal(warningsOf(session), '');
});

test('one thread too many is left out with a warning', () => {
  const threads = Array.from({ length: maxSampledThreads + 1 }, (_, at) => ({
    ...oneSample(0, 10),
    thread: `t${at}`,
  }));
  const session = sessionFrom([hello(), ...frames, ...threads]);
  assert.equal(session.profiles.threads.size, maxSampledThreads);
  assert.match(warningsOf(session), /some threads/);
});
