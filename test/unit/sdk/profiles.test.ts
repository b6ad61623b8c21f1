import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { maxProfileLength } from '../../../protocol/limits';
import { BadLine, parseGameLine } from '../../../protocol/parse';
import { packProfile, unpackProfile } from '../../../protocol/profile';
import { parseCpuProfile } from '../../../sdk/src/profiles/profileJson';
import { ThreadClock } from '../../../sdk/src/clocks/threadClock';
import { withHolesFilled } from '../../../sdk/src/profiles/holes';
import { withWaits } from '../../../sdk/src/profiles/waits';
import { LineDealer } from '../../../v8/lineDealer';
import { isIn, isWait, totalOf } from '../../support/samples';
import { Vitals } from '../../../sdk/src/clocks/vitals';

const stack = (...names) =>
  names.map((name) => ({ name, url: 'game.js', line: 1, column: 1, start: [1, 1] }));

test('samples come back from a profile as they went in, to within a tick', () => {
  const sample = fc.tuple(
    fc.nat(3),
    fc.integer({ min: 500, max: 2000 }),
    fc.array(fc.constantFrom('a', 'b', 'c')),
  );
  const property = fc.property(fc.array(sample, { minLength: 1 }), (drawn) => {
    let at = 5000;
    const samples = drawn.map(([gap, duration, names]) => ({
      when: (at += gap ? duration : duration + 700) - duration,
      duration,
      calls: stack(...names),
    }));
    const profile = parseGameLine(JSON.stringify(packProfile(samples)));
    const back = unpackProfile(profile);
    assert.deepEqual(
      back.map(({ calls }) => calls),
      samples.map(({ calls }) => calls),
    );
    assert.ok(back.every(({ when }, i) => Math.abs(when - samples[i].when) <= profile.tick));
  });
  fc.assert(property, { seed: 10 });
});

test('a profile of very varied stacks is thinned to its limit, and keeps its time and shares', () => {
  const samples = Array.from({ length: 1000 }, (_, i) => ({
    when: i * 1000,
    duration: 1000,
    calls: stack(
      ...Array.from({ length: 9 }, (_, depth) => `f${i}_${depth}`),
      i < 300 ? 'physics' : 'render',
    ),
  }));
  const profile = packProfile(samples);
  const timeIn = (name) =>
    unpackProfile(profile).reduce((sum, it) => sum + (it.calls.at(-1).name === name ? it.duration : 0), 0);
  assert.ok(JSON.stringify(profile).length <= maxProfileLength);
  assert.equal(timeIn('physics') + timeIn('render'), 1e6);
  assert.ok(Math.abs(timeIn('physics') - 3e5) < 2e4);
});

test('a profile whose parts do not fit together is refused', () => {
  const good = packProfile([{ when: 0, duration: 10, calls: stack('a', 'b') }]);
  for (const fault of [
    { nodes: [2, 0, 1, 1] },
    { nodes: [0, 0, 1, 9] },
    { samples: [3, 1] },
    { samples: [1, -1] },
    { files: [] },
  ]) {
    assert.ok(parseGameLine(JSON.stringify({ ...good, ...fault })) instanceof BadLine, JSON.stringify(fault));
  }
});

test('names and paths are read rightly whether or not V8 has escaped them', () => {
  const callFrame = {
    functionName: 'RegExp: "(\\w+)\\.png"',
    lineNumber: 1,
    columnNumber: 1,
    url: 'C:\\new\\game.js',
  };
  const raw = `{"nodes":[{"callFrame":{"functionName":"${callFrame.functionName}","lineNumber":1,"columnNumber":1,"url":"${callFrame.url}"}}]}`;
  for (const json of [raw, JSON.stringify({ nodes: [{ callFrame }] })]) {
    assert.deepEqual(parseCpuProfile(json).nodes, [{ callFrame }]);
  }
});

test('sleep, a stopped process and a busy one are told apart by their clocks', () => {
  const after = (atMs, cpuMs, uptimeMs) => {
    const vitals = new Vitals(50);
    vitals.add({ atMs: 0, cpuMs: 0, uptimeMs: 0 });
    vitals.add({ atMs, cpuMs, uptimeMs });
    const { heldMs, slept } = vitals.during(10, atMs);
    return { heldMs, slept };
  };
  assert.deepEqual(after(1050, 20, 1050), { heldMs: 1000, slept: false });
  assert.deepEqual(after(1050, 1050, 1050), { heldMs: 0, slept: false });
  assert.deepEqual(after(1050, 20, 90_000), { heldMs: 1000, slept: true });
});

test('a wait for a core that is booked only when it ends is put in the stretches where it took place', () => {
  const clock = new ThreadClock();
  const readings = [
    [0, 0],
    [10, 0],
    [10, 0],
    [10, 0],
    [14, 26],
  ];
  readings.forEach(([ranMs, readyMs], at) => clock.add(10 * at, { ranMs, readyMs }));
  assert.deepEqual(
    clock.takeUsage(40).stretches.map((ns) => ns / 1e6),
    [10, 10, 0, 10, 0, 10, 10, 0, 10, 10, 4, 6],
  );
  assert.equal(clock.takeUsage(40), undefined);
});

/** Plays steps of [calls, ms, whether it runs] for 200 ms. Running time is booked at 4 ms ticks, or when it ends. */
function sampledWithClocks(steps) {
  const states = steps.flatMap(([calls, ms, runs]) => Array(ms).fill({ calls, runs }));
  const [clock, samples] = [new ThreadClock(), []];
  for (let when = 0, ranMs = 0, bookedMs = 0; when <= 200; when++) {
    const { calls, runs } = states[when % states.length];
    if (!runs || when % 4 === 2) bookedMs = ranMs;
    if (when % 8 === 0) clock.add(when, { ranMs: bookedMs, readyMs: 0 });
    if (when < 200) samples.push({ when, duration: 1, calls });
    ranMs += +runs;
  }
  return withWaits(samples, clock.within(0, 200), 1);
}

test('a brief wait in every frame is put on its function, and the work beside it is not', () => {
  const samples = sampledWithClocks([
    [stack('work', 'loop'), 12, true],
    [stack('nap', 'loop'), 5, false],
  ]);
  assert.deepEqual([totalOf(samples, isWait, isIn('nap')), totalOf(samples, isWait, isIn('work'))], [56, 0]);
});

test('work that is followed by idleness is no wait, although its running time is booked late', () => {
  assert.equal(
    totalOf(
      sampledWithClocks([
        [stack('work'), 7, true],
        [[], 10, false],
      ]),
      isWait,
    ),
    0,
  );
});

test('a hole in the samples stays unsampled only for the time that the thread had no core', () => {
  const samples = [0, 41].map((when) => ({ when, duration: 1, calls: stack('work') }));
  const stretches = [{ fromMs: 0, toMs: 42, ranMs: 17, readyMs: 25 }];
  assert.equal(totalOf(withHolesFilled(samples, { stretches, heldMs: () => 0 })), 17);
});

test("a burst gets the line that is not usual, even where the usual line has more of the function's samples", () => {
  const dealer = new LineDealer();
  const node = (...counts) => ({
    callFrame: { url: 'game.js', lineNumber: 0, columnNumber: 0 },
    positionTicks: counts.map((ticks, at) => ({ line: 2 + at, ticks })),
  });
  const calm = Array.from({ length: 30 }, (_, at) => Math.floor(at / 3));
  dealer.deal(node(30), calm, 10);
  const frames = [...calm, ...Array(12).fill(4)].sort();
  const lines = dealer.deal(node(30, 12), frames, 10);
  assert.deepEqual(
    frames.filter((_, at) => lines[at] === 3),
    Array(12).fill(4),
  );
});
