import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assess } from '../../../../src/frames/session/assess';
import { compare } from '../../../../src/frames/compare/compare';
import { sessionOf } from '../../../support/captures';
import { framesOf, play, steadyScript } from '../../../support/scriptedGames';
import { hello, repeat, sessionFrom } from '../../../support/streams';

const steady = (seed, factor = 1, frames = 3000) =>
  sessionOf(play(steadyScript(frames), { seed, slowDown: () => factor, spikeChance: 0 }).map(({ ms }) => ms));

function compared(before, after, options) {
  return compare({ session: before, range: before.all }, { session: after, range: after.all }, options);
}

test('a slow-down that a frame cap hides is more work', async () => {
  const capped = (work) =>
    framesOf(repeat(600, (i) => ({ ms: 16.67, detail: { work: work + (i % 7) / 10 } })));
  const { summary } = await compare(capped(4), capped(6));
  assert.equal(summary, 'Worse: 4.30 → 6.30 ms of work a frame, which the frame rate does not show.');
});

test('a game whose hitches drown in slow frames is not better for it', async () => {
  const game = (usualMs) => sessionOf(repeat(3000, (i) => (i % 30 === 29 ? 35 : usualMs)));
  const [fell, rose] = [await compared(game(10.3), game(30)), await compared(game(30), game(10.3))];
  assert.equal(fell.summary, 'Worse: 11.1 → 30.2 ms a frame.');
  assert.equal(rose.verdict, 'better');
  assert.match(fell.notes[0], /Hitches are not judged/);
});

test('a function is the same on Windows and on Linux, and GPU time is compared', async () => {
  const runIn = (root: string, url: string, gpu: number) => {
    const session = sessionFrom([hello({ root })]);
    for (let frame = 1; frame <= 1000; frame++) {
      const when = session.timeline.endMs;
      session.apply([when, frame % 50 ? 10 : 50, { gpu }]);
      const calls = [{ name: 'findPath', url, line: 3, column: 1 }];
      session.apply({ type: 'stacks', when, stacks: [{ duration: 40, samples: 9, calls }] });
    }
    return session;
  };
  const linux = runIn('/home/ci/my game', '/home/ci/my game/src/ai.ts', 4);
  for (const url of ['c:\\work\\my game\\src\\ai.ts', 'src\\ai.ts', 'file:///C:/work/my%20game/src/ai.ts']) {
    const { causes, gpu, verdict } = await compared(runIn('C:\\work\\my game', url, 2), linux);
    assert.deepEqual(
      causes.map(({ label, changePercent }) => [label, changePercent]),
      [['findPath', 0]],
    );
    assert.deepEqual([gpu?.before, gpu?.after, gpu?.verdict, verdict], [2, 4, 'worse', 'within noise']);
  }
});

test('a comparison is plain data, the same each time, with exact figures and shared bins', async () => {
  const [before, after] = [steady(1), steady(2, 0.8)];
  const comparison = await compared(before, after);
  assert.deepEqual(JSON.parse(JSON.stringify(comparison)), await compared(before, after));
  assert.equal(comparison.verdict, 'better');
  assert.deepEqual(comparison.after.figures, assess(after, after.all).figures);
  assert.equal(comparison.percentiles.afterMs.at(-1), comparison.after.figures.maxMs);
  for (const counts of [comparison.distribution.before, comparison.distribution.after]) {
    assert.equal(counts.length + 1, comparison.distribution.edgesMs.length);
    assert.equal(
      counts.reduce((sum, count) => sum + count),
      3000,
    );
  }
  assert.match(comparison.caveat, /One run a side/);
});

test('a sure change under the tolerance is within noise', async () => {
  const [before, after] = [10, 10.2].map((ms) => sessionOf(Array<number>(2000).fill(ms)));
  assert.equal((await compared(before, after)).verdict, 'within noise');
  assert.equal((await compared(before, after, { tolerancePercent: 1 })).verdict, 'worse');
});

test('a run that is empty, or short and little changed, has too few frames, and no figure that is not a number', async () => {
  for (const frames of [0, 1, 99]) {
    const comparison = await compared(steady(1), sessionOf(Array<number>(frames).fill(11)));
    assert.equal(comparison.verdict, 'too few frames');
    assert.deepEqual(JSON.parse(JSON.stringify(comparison)), comparison);
  }
});

test('new hitches are worse though the average holds, and their zone and cause are named', async () => {
  const [before, after] = [Infinity, 500].map((hitchEvery) => {
    const session = sessionOf([]);
    for (let frame = 1; frame <= 12_000; frame++) {
      const physicsMs = frame % hitchEvery === 0 ? 12 : 0.5;
      session.apply([
        session.timeline.endMs,
        5.5 + physicsMs,
        {
          zones: [
            ['draw', 0, 2],
            ['physics', 2, physicsMs],
          ],
        },
      ]);
    }
    return session;
  });
  const { verdict, figures, zones, causes } = await compared(before, after);
  const verdicts = Object.fromEntries(figures.map((figure) => [figure.key, figure.verdict]));
  assert.deepEqual([verdict, verdicts.averageFps, verdicts.hitches], ['worse', 'within noise', 'worse']);
  assert.deepEqual(
    zones.map((zone) => `${zone.label} ${zone.verdict}`),
    ['physics worse', 'draw within noise'],
  );
  assert.deepEqual(
    causes.map((cause) => `${cause.label} ${cause.verdict}`),
    ['physics (zone) worse'],
  );
});

test('a long comparison breathes, and ignores frames that a live game sends meanwhile', async () => {
  const frames = 100_000;
  const [before, live] = [1, 2].map((seed) => steady(seed, 1, frames));
  let breaths = 0;
  const breathe = () => {
    breaths++;
    for (const session of [before, live]) session.apply([session.timeline.endMs, 500]);
    return Promise.resolve();
  };
  const comparison = await compared(before, live, { breathe });
  assert.ok(breaths > 0);
  assert.deepEqual([comparison.verdict, comparison.after.figures.frames], ['within noise', frames]);
});
