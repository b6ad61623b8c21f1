import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { maxProfileLength } from '../../../protocol/limits';
import { BadLine, parseGameLine } from '../../../protocol/parse';
import { packProfile, unpackProfile } from '../../../protocol/profile';
import { parseCpuProfile } from '../../../sdk/src/profiles/profileJson';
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
