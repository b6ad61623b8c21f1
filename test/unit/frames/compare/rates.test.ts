import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compare } from '../../../../src/frames/compare/compare';
import { seededRandom } from '../../../../src/frames/compare/random';
import { framesOf, play, scriptOf, steadyScript } from '../../../support/scriptedGames';

const trials = 40;

const trimmed = (random) => ({ from: 0.15 * random(), to: 1 - 0.25 * random() });

const games = {
  'scenes, shifted starts and unequal lengths': (trial, random) => [scriptOf(trial, 2000), trimmed(random)],
  'no scenes and a slow drift': () => [steadyScript(4000), { correlation: 0.96, spikeChance: 0.003 }],
};

for (const [what, gameOf] of Object.entries(games)) {
  test(`with ${what}, false alarms are rare, 10% is found 19 times in 20, and 50% always`, async (t) => {
    const called = { 1: 0, 1.1: 0, 1.5: 0 };
    for (let trial = 0; trial < trials; trial++) {
      const random = seededRandom(trial);
      const run = (factor) => {
        const [script, take] = gameOf(trial, random);
        return framesOf(play(script, { ...take, seed: 2 ** 31 * random(), slowDown: () => factor }));
      };
      const before = run(1);
      for (const factor of [1, 1.1, 1.5]) {
        const { verdict } = await compare(before, run(factor));
        if (verdict === 'worse' || (factor === 1 && verdict === 'better')) called[factor]++;
      }
    }
    t.diagnostic(`Of ${trials} trials, by factor: ${JSON.stringify(called)}`);
    assert.ok(called[1] < 0.05 * trials && called[1.1] >= 0.95 * trials && called[1.5] === trials);
  });
}
