import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import type { Frame, Zone } from '../../../../protocol/messages';
import { Columns, crowdedFrames, crowdedStepFrames } from '../../../../src/frames/analysis/columns';
import { distributionOf } from '../../../../src/frames/analysis/distribution';
import { figuresOf } from '../../../../src/frames/analysis/figures';
import { zoneRowsOf } from '../../../../src/frames/analysis/zones';
import { seededRandom } from '../../../../src/frames/compare/random';
import { Pyramid } from '../../../../src/frames/history/pyramid';
import { maxNewestHitches, maxWorstHitches, pageFrames } from '../../../../src/frames/limits';
import { assertNear, frames, hello, repeat, seed, sessionFrom } from '../../../support/streams';

const ascending = (values: number[]) => [...Float64Array.from(values).sort()];
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const rank = (sorted: number[], percent: number) => sorted[Math.ceil((sorted.length * percent) / 100) - 1];

function naiveHitches(times: number[], budgetMs: number): number[] {
  return [...times.keys()].filter(
    (i) =>
      i > 0 &&
      times[i] > budgetMs &&
      times[i] > 1.5 * rank(ascending(times.slice(Math.max(i - 120, 0), i)), 50),
  );
}

/** Quarters of a millisecond, so that there are many ties and every sum is exact. */
function frameTimes(runSeed: number, count: number, spikeShare = 0.03): number[] {
  const random = seededRandom(runSeed);
  return repeat(count, () => Math.ceil(4 * (random() < spikeShare ? 300 * random() : 8 + 10 * random())) / 4);
}

const fraction = fc.integer({ min: -10, max: 110 }).map((percent) => percent / 100);

/** A session that may have passed its limit, a range of it, and the indexes of the frames in that range. */
const view = fc
  .record({
    runSeed: fc.nat(),
    count: fc.oneof(fc.integer({ min: 1, max: 300 }), fc.integer({ min: pageFrames, max: 5 * pageFrames })),
    ends: fc.tuple(fraction, fraction),
  })
  .map(({ runSeed, count, ends }) => () => {
    const times = frameTimes(runSeed, count);
    const sent = frames(times).map(([when, ms], i): Frame => [when, ms, { zones: zonesOf(ms, i) }]);
    const session = sessionFrom([hello(), ...sent], { maxFrames: 3 * pageFrames });
    const [fromMs, toMs] = ascending(ends).map((share) => Math.round(share * session.all.toMs));
    const isIn = (i: number) =>
      i >= session.timeline.firstIndex && sent[i][0] >= fromMs && sent[i][0] <= toMs;
    return { times, sent, session, range: { fromMs, toMs }, indexes: [...times.keys()].filter(isIn) };
  });

function zonesOf(frameMs: number, index: number): Zone[] {
  const twice: Zone[] = repeat(2, (i) => ['twice', i, frameMs / 4]);
  return index % 3 ? twice : [...twice, ['sometimes', 0, frameMs / 2]];
}

test('a pyramid gives the least and the greatest of any slots', () => {
  const slot = fc.integer({ min: 0, max: pageFrames });
  const property = fc.property(fc.nat(), slot, slot, slot, (runSeed, length, a, b) => {
    const values = frameTimes(runSeed, length);
    const pyramid = new Pyramid(Float64Array);
    values.forEach((value, i) => pyramid.set(i, value));
    const [from, to] = ascending([a, b]);
    const extent = { min: Infinity, max: -Infinity };
    pyramid.widen(extent, from, to);
    assert.deepEqual(extent, {
      min: Math.min(...values.slice(from, to)),
      max: Math.max(...values.slice(from, to)),
    });
  });
  fc.assert(property, { seed });
});

test('the figures and the distribution of any range are those of the formulas', () => {
  const property = fc.property(view, (make) => {
    const { times, session, range, indexes } = make();
    const sorted = ascending(indexes.map((i) => times[i]));
    const actual = figuresOf(session.timeline, range);
    if (sorted.length === 0) return assert.ok(Object.values(actual).every((value) => value === 0));
    const low = (count: number) => 1000 / (sum(sorted.slice(-count)) / count);
    const hitches = new Set(naiveHitches(times, 1000 / 60));
    assert.deepEqual(actual, {
      frames: sorted.length,
      averageFps: 1000 / (sum(sorted) / sorted.length),
      p50Ms: rank(sorted, 50),
      p95Ms: rank(sorted, 95),
      p99Ms: rank(sorted, 99),
      maxMs: sorted.at(-1),
      low1PercentFps: low(Math.ceil(sorted.length / 100)),
      low01PercentFps: low(Math.ceil(sorted.length / 1000)),
      hitches: indexes.filter((i) => hitches.has(i)).length,
    });
    const { edgesMs, counts } = distributionOf(session.timeline, range);
    assert.deepEqual(
      counts,
      counts.map((_, bin) => sorted.filter((ms) => ms >= edgesMs[bin] && ms < edgesMs[bin + 1]).length),
    );
  });
  fc.assert(property, { seed, numRuns: 30 });
});

test('each column has the range of the frames under it, its worst frame and its hitches', () => {
  const property = fc.property(view, fc.integer({ min: 1, max: 40 }), (make, count) => {
    const { times, sent, session, range } = make();
    const columns = new Columns(session.timeline, range, count);
    const { min, max } = columns.band((page) => page.durations);
    const edge = (column: number) => range.fromMs + ((range.toMs - range.fromMs) * column) / count;
    const held = [...times.keys()].filter((i) => session.timeline.has(i));
    const firsts = repeat(count + 1, (at) => {
      const first = held.find((i) => (at === count ? sent[i][0] > range.toMs : sent[i][0] >= edge(at)));
      return first ?? times.length;
    });
    const moved = (at: number) =>
      Math.min(firsts[at] - firsts[at - 1], firsts[at + 1] - firsts[at]) >= crowdedFrames
        ? Math.floor(firsts[at] / crowdedStepFrames) * crowdedStepFrames
        : undefined;
    for (let column = 0; column < count; column++) {
      const [from, to] = [moved(column), moved(column + 1) ?? firsts[column + 1]];
      const under = held.filter(
        (i) => i < to && (from === undefined ? sent[i][0] + times[i] > edge(column) : i >= from),
      );
      const sorted = ascending(under.map((i) => times[i]));
      assert.deepEqual([min[column], max[column]], [sorted[0] ?? NaN, sorted.at(-1) ?? NaN]);
      assert.equal(
        columns.worstFrame(column),
        under.find((i) => times[i] === sorted.at(-1)),
      );
      assert.equal(columns.hitches()[column], Number(under.some((i) => session.timeline.isHitch(i))));
    }
  });
  fc.assert(property, { seed, numRuns: 30 });
});

test('the table of zones has the exact mean and worst of any range, and its p99 within 1%', () => {
  const property = fc.property(view, (make) => {
    const { times, session, range, indexes } = make();
    const rows = zoneRowsOf(session, range);
    for (const [name, ran] of Object.entries({
      twice: indexes,
      sometimes: indexes.filter((i) => i % 3 === 0),
    })) {
      const totals = ascending(ran.map((i) => times[i] / 2));
      const row = rows.find((row) => row.name === name);
      assert.equal(row?.frames ?? 0, totals.length);
      if (!row) continue;
      assert.deepEqual([row.meanMs, row.worstMs], [sum(totals) / totals.length, totals.at(-1)]);
      assertNear(row.p99Ms, rank(totals, 99), rank(totals, 99) / 100);
    }
  });
  fc.assert(property, { seed, numRuns: 30 });
});

test('past the history limit the oldest frames go, and the worst and the newest hitches stay', () => {
  const times = frameTimes(seed, 8 * pageFrames, 0.2);
  const session = sessionFrom([hello(), ...frames(times)], { maxFrames: 2 * pageFrames });
  assert.deepEqual([session.timeline.firstIndex, session.timeline.length], [6 * pageFrames, 2 * pageFrames]);
  const all = naiveHitches(times, 1000 / 60);
  const leastKeptMs = ascending(all.map((i) => times[i])).at(-maxWorstHitches)!;
  for (const index of [...all.filter((i) => times[i] > leastKeptMs), ...all.slice(-maxNewestHitches)]) {
    assert.equal(session.frame(index)?.durationMs, times[index]);
  }
  assert.ok(
    session.hitches.in({ fromMs: 0, toMs: Infinity }).length < maxWorstHitches + 2 * maxNewestHitches,
  );
});

test('a changed target gives the hitches of a session that always had it, in every run', () => {
  const property = fc.property(
    fc.nat(),
    fc.array(fc.constantFrom(10, 30, 240, undefined)),
    (runSeed, targets) => {
      const runs = [frameTimes(runSeed, 400), frameTimes(runSeed + 1, 300)];
      const messages = [
        ...runs.flatMap((times) => [hello({ targetFps: 20 }), ...frames(times)]),
        hello({ targetFps: 1 }),
      ];
      const session = sessionFrom(messages);
      for (const target of targets) session.setTargetFps(target);
      const budgetMs = 1000 / (targets.at(-1) ?? 20);
      const expected = runs.flatMap((times, run) => naiveHitches(times, budgetMs).map((i) => i + 400 * run));
      assert.deepEqual(
        session.hitches.in(session.all).map((hitch) => hitch.index),
        expected,
      );
      assert.equal(figuresOf(session.timeline, session.all).hitches, expected.length);
    },
  );
  fc.assert(property, { seed, numRuns: 30 });
});

test('a target that makes hitches of thousands of frames keeps the worst and the newest', () => {
  const times = frameTimes(seed, 5 * pageFrames, 0.2);
  const session = sessionFrom([hello({ targetFps: 1 }), ...frames(times)]);
  session.setTargetFps(60);
  const all = naiveHitches(times, 1000 / 60).map((i) => times[i]);
  const newest = all.splice(-maxNewestHitches);
  assert.deepEqual(
    ascending(session.hitches.in(session.all).map((hitch) => hitch.durationMs)),
    ascending([...ascending(all).slice(-maxWorstHitches), ...newest]),
  );
});
