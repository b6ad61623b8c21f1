import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { assess } from '../../../../src/frames/session/assess';
import { seededRandom } from '../../../../src/frames/compare/random';
import { pageFrames } from '../../../../src/frames/limits';
import { assertNear, frames, hello, repeat, seed, sessionFrom } from '../../../support/streams';

const steady = (ms, detail?, count = 100) =>
  frames(repeat(count, () => ms)).map((frame) => [...frame, detail]);

function assessed(messages, options?) {
  const session = sessionFrom([hello(), ...messages], options);
  return assess(session, session.all);
}

const noTimer = { type: 'unavailable', what: 'gpu', reason: 'This browser has no GPU timer.' };

const cases = [
  [
    'within a tenth of the budget',
    steady(18),
    undefined,
    /^Within budget: no frame is more than a tenth over 16\.7 ms\.$/,
  ],
  [
    'full of work',
    steady(41, { work: 39 }),
    'cpu',
    /^Over budget 100% of the time\. The game's code takes 39 of each 41 ms\. Stack samples or zones would say where\.$/,
  ],
  ['that just misses vsync', steady(33.3, { work: 18 }), 'cpu', /code takes 18 of each 33 ms/],
  ['with a busy GPU', steady(292, { work: 4, gpu: 280 }), 'gpu', /waits 288 of each 292 ms for the GPU\.$/],
  [
    'whose CPU spins on the GPU',
    steady(80, { work: 79.9, gpu: 78 }),
    'gpu',
    /waits 78 of each 80 ms for the GPU/,
  ],
  ['held by a cap', steady(33.4, { work: 3 }), 'waiting', /3\.0 ms of work.*set targetFps to 30\.$/],
  ['held by a cap, in a page with no GPU timer', [noTimer, ...steady(33.4, { work: 3 })], 'waiting', /to 30/],
  [
    'that is idle beside a GPU that it cannot time',
    [noTimer, ...steady(292, { work: 4 })],
    'unknown',
    /only 4\.0 ms of work.*not known.*a GPU that is not timed\.$/,
  ],
  ['whose CPU and GPU take turns', steady(30, { work: 12, gpu: 16 }), 'gpu', /16 of each 30 ms for the GPU/],
  [
    'whose GPU works beside a busier CPU',
    steady(40, { work: 39, gpu: 31 }),
    'cpu',
    /code takes 39 of each 40 ms/,
  ],
  [
    'that says only how long its frames are',
    steady(1000 / 30),
    'unknown',
    /The game holds 30 FPS, as under a cap/,
  ],
];

for (const [what, messages, bound, sentence] of cases) {
  test(`a game ${what} has the bound ${bound}`, () => {
    const { figures, verdict } = assessed(messages);
    assert.deepEqual([figures.bound, figures.slowPercent, figures.hitches], [bound, bound ? 100 : 0, 0]);
    assert.match(verdict.text, sentence);
    assert.equal(!!verdict.isOver, !!bound);
  });
}

test("a display's jitter does not outvote the few long frames that lose most of the time", () => {
  const jittery = frames(repeat(800, (i) => (i % 100 === 50 ? 92 : i % 10 === 1 ? 19 : 16.4)));
  const { verdict } = assessed(jittery.map(([when, ms]) => [when, ms, { work: ms > 90 ? 91 : 0.3 }]));
  assert.match(verdict.text, /The game's code adds 75 ms to a frame, 8 times/);
});

test('a cap that is meant is within budget', () => {
  assert.equal(assessed(steady(33.4, { work: 3 }), { targetFps: 30 }).figures.slowPercent, 0);
});

test('one slow frame in an hour is not rounded away, and does not make the game look over budget', () => {
  const { verdict } = assessed(frames([...repeat(50_000, () => 10), 30]));
  assert.match(verdict.text, /^Over budget <0\.1% of the time/);
  assert.equal(verdict.isOver, false);
});

test('GPU times that come late, and for only some frames, still decide the bound of full pages', () => {
  const session = sessionFrom([hello(), ...steady(45, { work: 3 }, pageFrames + 1)]);
  assert.equal(assess(session, session.all).figures.bound, 'waiting');
  for (let i = 0; i < pageFrames; i += 3) session.apply({ type: 'gpu', when: 45 * i + 1, duration: 43.1 });
  const { bound, gpuP50Ms } = assess(session, session.all).figures;
  assert.deepEqual([bound, gpuP50Ms], ['gpu', 43.1]);
});

test('one long stop in a game that keeps its budget is not taken for a cap', () => {
  const { verdict } = assessed(frames([...repeat(300, () => 10), 60_000, ...repeat(300, () => 10)]));
  assert.doesNotMatch(verdict.text, /cap/);
});

test('slow time, median GPU time and shown frames are those of the plain sums, in any range', () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  const property = fc.property(fc.nat(), share, share, (runSeed, a, b) => {
    const random = seededRandom(runSeed);
    const all = frames(repeat(3 * pageFrames, () => 5 + 20 * random())).map(([when, ms]) => {
      const gpu = random() < 0.8 ? Math.round(1000 * random()) / 64 : undefined;
      return [when, ms, { gpu, displayed: Math.floor(3 * random()) }];
    });
    const session = sessionFrom([hello(), ...all]);
    const range = { fromMs: 0.45 * a * session.all.toMs, toMs: (1 - 0.45 * b) * session.all.toMs };
    const inRange = all.filter(([when]) => when >= range.fromMs && when <= range.toMs);
    const sum = (of) => inRange.reduce((total, [, ms, detail]) => total + of(ms, detail), 0);
    const gpus = inRange.flatMap(([, , { gpu }]) => gpu ?? []).sort((x, y) => x - y);
    const { slowPercent, gpuP50Ms, displayedFps } = assess(session, range).figures;
    assertNear(slowPercent, (100 * sum((ms) => (ms > 55 / 3 ? ms : 0))) / sum((ms) => ms), 1e-6);
    assertNear(gpuP50Ms, gpus[Math.ceil(gpus.length / 2) - 1], 1e-5);
    assertNear(displayedFps, (1000 * sum((_, { displayed }) => displayed)) / sum((ms) => ms), 1e-6);
  });
  fc.assert(property, { seed, numRuns: 15 });
});
