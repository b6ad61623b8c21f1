import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assess } from '../../../../src/frames/session/assess';
import type { Session } from '../../../../src/frames/session/session';
import { compare, type CompareOptions } from '../../../../src/frames/compare/compare';
import type { Comparison, Verdict } from '../../../../src/frames/compare/comparison';
import { seededRandom } from '../../../../src/frames/compare/random';
import { sessionOf } from '../../../support/captures';
import { hello, sessionFrom } from '../../../support/streams';

interface Game {
  frames: number;
  /** Between one frame's noise and the next one's. */
  correlation: number;
  spread: number;
  spikeChance: number;
}

const steady: Game = { frames: 3000, correlation: 0.9, spread: 0.1, spikeChance: 0 };
const games: Record<string, Game> = {
  'correlated runs': steady,
  'slowly drifting runs with spikes': { frames: 6000, correlation: 0.98, spread: 0.08, spikeChance: 0.003 },
};

function* play(
  { frames, correlation, spread, spikeChance }: Game,
  seed: number,
  scale = 1,
): Generator<number> {
  const random = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  let noise = normal();
  for (let frame = 0; frame < frames; frame++) {
    noise = correlation * noise + Math.sqrt(1 - correlation ** 2) * normal();
    yield scale * 10 * Math.exp(spread * noise) * (random() < spikeChance ? 2 + 3 * random() : 1);
  }
}

function compared(before: Session, after: Session, options?: CompareOptions): Promise<Comparison> {
  return compare({ session: before, range: before.all }, { session: after, range: after.all }, options);
}

for (const [what, game] of Object.entries(games)) {
  test(`of 200 pairs of ${what}, at most 5% of equal ones differ and 95% of 10% slow-downs are found`, async (t) => {
    const equal: Verdict[] = [];
    const slower: Verdict[] = [];
    for (let pair = 0; pair < 200; pair++) {
      const before = sessionOf(play(game, 3 * pair));
      equal.push((await compared(before, sessionOf(play(game, 3 * pair + 1)))).verdict);
      slower.push((await compared(before, sessionOf(play(game, 3 * pair + 2, 1.1)))).verdict);
    }
    const falseAlarms = equal.filter((verdict) => verdict === 'better' || verdict === 'worse').length;
    const found = slower.filter((verdict) => verdict === 'worse').length;
    t.diagnostic(`${falseAlarms} equal pairs called different, ${found} slow-downs found`);
    assert.ok(falseAlarms <= 10 && found >= 190);
  });
}

test('of 200 equal pairs of short, drifting runs, at most 5% differ, and some are too short to tell', async (t) => {
  const game = { frames: 300, correlation: 0.98, spread: 0.1, spikeChance: 0 };
  const results: Comparison[] = [];
  for (let pair = 0; pair < 200; pair++)
    results.push(await compared(sessionOf(play(game, 2 * pair)), sessionOf(play(game, 2 * pair + 1))));
  const falseAlarms = results.filter(({ verdict }) => verdict === 'better' || verdict === 'worse').length;
  const unsure = results.filter(({ summary }) => summary.includes('too short to tell')).length;
  t.diagnostic(`${falseAlarms} equal pairs called different, ${unsure} too short to tell`);
  assert.ok(falseAlarms <= 10 && unsure > 0 && unsure < 80);
});

test('scenes that both runs share are not taken for drift', async () => {
  const scripted = (seed: number, scale: number) =>
    sessionOf([...play(steady, seed, scale)].map((ms, frame) => ms * (frame < 1500 ? 1 : 1.4)));
  assert.equal((await compared(scripted(1, 1), scripted(2, 1.5))).verdict, 'worse');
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
  const [before, after] = [sessionOf(play(steady, 1)), sessionOf(play(steady, 2, 0.8))];
  const comparison = await compared(before, after);
  assert.deepEqual(JSON.parse(JSON.stringify(comparison)), await compared(before, after));
  assert.equal(comparison.verdict, 'better');
  assert.deepEqual(comparison.after.figures, assess(after, after.all).figures);
  assert.equal(comparison.percentiles.afterMs.at(-1), comparison.after.figures.maxMs);
  for (const counts of [comparison.distribution.before, comparison.distribution.after]) {
    assert.equal(counts.length + 1, comparison.distribution.edgesMs.length);
    assert.equal(
      counts.reduce((sum, count) => sum + count),
      steady.frames,
    );
  }
  assert.match(comparison.caveat, /One run a side/);
});

test('a sure change under the tolerance is within noise', async () => {
  const [before, after] = [10, 10.2].map((ms) => sessionOf(Array<number>(2000).fill(ms)));
  assert.equal((await compared(before, after)).verdict, 'within noise');
  assert.equal((await compared(before, after, { tolerancePercent: 1 })).verdict, 'worse');
});

test('a run that is short or empty has too few frames, and no figure that is not a number', async () => {
  for (const frames of [0, 1, 99]) {
    const comparison = await compared(sessionOf(play(steady, 1)), sessionOf(Array<number>(frames).fill(50)));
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
  const frames = 300_000;
  const [before, live] = [1, 2].map((seed) => sessionOf(play({ ...steady, frames }, seed)));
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
