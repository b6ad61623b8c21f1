import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { openCapture } from '../../../../src/captures/open';
import { seededRandom } from '../../../../src/frames/compare/random';
import { assess } from '../../../../src/frames/session/assess';
import { at, end, judge, play, run } from '../../../support/playedGame';
import { frames, hello, repeat, seed, withoutRealCapture } from '../../../support/streams';

const update = (ms) => run(ms, at('update', 11), at('tick', 41, 40));
const drawQueued = (ms) => run(ms, at('drawQueued', 21), at('tick', 42, 40));
const ofTimes = (times, more = []) => judge([hello(), ...frames(times), ...more]);
const patterns = ({ findings }) => findings.filter(({ kind }) => kind === 'growth' || kind === 'pacing');

test('growth names the function that grows, not the greatest, with its counter and when the budget was passed', () => {
  const counters = (i) => ({ score: 7, queued: 100 * i });
  const [first] = judge(play(900, (i) => [update(11), drawQueued(0.012 * i), end], { counters })).findings;
  assert.deepEqual([first.kind, first.label], ['growth', 'drawQueued']);
  assert.match(
    first.text,
    /^drawQueued \(game\.js:21\) keeps growing, from 0\.\d to 10 ms a frame\. Frames get 0\.\d+ ms slower each second, and passed the budget at 0:08\. The counter "queued" climbs/,
  );
});

test('growth that a cap still hides says when the budget will be passed', () => {
  const { verdict, findings } = judge(play(1200, (i) => [update(2), drawQueued(0.004 * i), end]));
  assert.match(verdict.text, /^Within budget.* drawQueued .* will pass the budget at about 1:0\d\.$/);
  assert.equal(findings[0].percent, 0);
});

test("a live game's slow growth shows in a window that is too short to hold it", () => {
  const { session } = judge(play(3600, (i) => [update(2), drawQueued(0.002 * i), end], { samples: false }));
  const latest = { fromMs: session.all.toMs - 5000, toMs: session.all.toMs };
  assert.deepEqual(
    [false, true].map((looksBack) => patterns(assess(session, latest, looksBack)).length),
    [0, 1],
  );
});

test('a fixed-step loop that falls ever further behind is growth', () => {
  for (const [calmFrames, factor, count] of [
    [0, 1.02, 200],
    [600, 1.05, 70],
    [300, 1.2, 26],
  ])
    assert.equal(
      ofTimes(repeat(calmFrames + count, (i) => 16.7 * factor ** Math.max(i - calmFrames, 0))).findings[0]
        .kind,
      'growth',
      `${factor}`,
    );
});

test("a climb shows through changes in the machine's own speed", () => {
  const slowedBy = (i) => ((i > 90 && i < 150) || i > 260 ? 1.6 : 1);
  assert.equal(ofTimes(repeat(300, (i) => (8 + 0.17 * i) * slowedBy(i))).findings[0].kind, 'growth');
});

test('a steep climb shows though the machine was slower in its middle than at its end', () => {
  const stretchesMs = [
    11, 11, 16, 22, 24, 28, 32, 35, 37, 46, 67, 70, 70, 71, 77, 76, 46, 50, 50, 52, 54, 57, 57, 59,
  ];
  assert.equal(
    ofTimes(stretchesMs.flatMap((ms) => repeat(Math.round(2000 / ms), () => ms))).findings[0].kind,
    'growth',
  );
});

test('steps at marks are not growth, however many there are', () => {
  const times = repeat(3000, (i) => 8 + Math.floor(i / 100));
  const marks = frames(times).flatMap(([when], i) => (i % 100 ? [] : { type: 'mark', when, label: 'wave' }));
  assert.deepEqual(
    [[], marks].map((more) => patterns(ofTimes(times, more)).length),
    [1, 0],
  );
});

test('a heap that climbs after its collections is growth, and one that only fills and empties is not', () => {
  const withHeap = (mbAt) =>
    judge([
      hello(),
      ...frames(repeat(3600, () => 16)).map((frame, i) => [...frame, { counters: { 'heap MB': mbAt(i) } }]),
    ]);
  assert.match(
    withHeap((i) => 30 + i / 30 + (i % 40)).findings[0].text,
    /heap after collections keeps growing, from 3\d to 1[45]0 MB, or 1[23]0 MB a minute/,
  );
  for (const mbAt of [(i) => 30 + (i % 40), (i) => 30 + (i % 40) + (i % 1300) / 10])
    assert.deepEqual(withHeap(mbAt).findings, []);
});

/** Frames that end on the first refresh after their cap lets them. */
const paced = (capFps, displayHz, count = 600) => {
  const endOf = (frame) => (Math.ceil((frame * displayHz) / capFps - 1e-6) * 1000) / displayHz;
  return repeat(count, (i) => endOf(i + 1) - endOf(i));
};

test('a cap that does not divide the display rate is uneven pacing, with both rates, and no function is blamed', () => {
  const times = paced(60, 144);
  const { findings, causes } = judge(
    play(600, (i) => [update(3), end, { ms: times[i] - 3, calls: [] }], { capMs: 0, noise: 0.01 }),
  );
  assert.deepEqual(
    findings.map(({ kind, label }) => [kind, label]),
    [['pacing', undefined]],
  );
  assert.match(
    findings[0].text,
    /60\.0 FPS.* 13\.9 and 20\.8 ms alternate.*cap of 60 FPS .* display of 144 Hz/,
  );
  assert.deepEqual(
    causes.filter(({ cause }) => cause?.site),
    [],
  );
  assert.match(ofTimes(paced(60, 75)).verdict.text, /cap of 60 FPS .* display of 75 Hz/);
});

test('frames that alternate because their work does are the fault of that work', () => {
  const { findings } = judge(play(600, (i) => [update(9), i % 2 && drawQueued(12), end], { capMs: 0 }));
  assert.deepEqual(
    findings.map(({ kind, label }) => [kind, label]),
    [['code', 'drawQueued']],
  );
});

test('at most 2% of steady, stepped and cyclic games get growth or pacing', () => {
  const random = seededRandom(seed);
  const between = (low, high) => low + (high - low) * random();
  const shapes = [
    () => () => 1,
    () => {
      const levels = repeat(2 + Math.floor(5 * random()), () => between(0.6, 2.2));
      if (random() < 0.5) levels.sort((a, b) => a - b);
      return (share) => levels[Math.floor(share * levels.length)];
    },
    () => {
      const [cycles, phase, depth] = [between(1.5, 8), between(0, 7), between(0.1, 0.6)];
      return (share) => 1 + depth * Math.sin(2 * Math.PI * cycles * share + phase);
    },
    () => {
      const [cycles, phase] = [between(1.5, 6), random()];
      return (share) => 0.6 + ((cycles * share + phase) % 1);
    },
  ];
  const games = repeat(400, (game) => {
    const [levelAt, baseMs, noise, count] = [
      shapes[game % shapes.length](),
      between(5, 25),
      between(0.01, 0.3),
      Math.round(between(600, 2500)),
    ];
    return repeat(
      count,
      (i) =>
        baseMs * levelAt(i / count) * (1 + noise * (random() - random())) +
        (random() < 0.01 ? between(10, 60) : 0),
    );
  });
  const wrong = games.flatMap((times) => patterns(ofTimes(times)).slice(0, 1));
  assert.ok(wrong.length <= 8, wrong.map(({ text }) => text).join('\n'));
});

test('no real capture gets growth or pacing', { skip: withoutRealCapture }, async () => {
  const folder = join(import.meta.dirname, '../../../../../shared/captures');
  const paths = readdirSync(folder, { recursive: true }).filter((path) =>
    /[\\/].*(?<!summary)\.(csv|json)$/.test(path),
  );
  assert.ok(paths.length > 10);
  for (const path of paths) {
    const { session } = await openCapture(join(folder, path));
    assert.deepEqual(patterns(assess(session, session.all)), [], path);
  }
});
