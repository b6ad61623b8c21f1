import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import type { Capture } from '../../../src/captures/open';
import { frameTimes, openContent } from '../../support/captures';
import { seed } from '../../support/streams';
import { type Game, trueRun, ways } from '../../support/writtenRuns';

const game: fc.Arbitrary<Game> = fc.record({
  fps: fc.oneof(fc.constantFrom(30, 60, 64, 144), fc.integer({ min: 20, max: 500 })),
  jitter: fc.constantFrom(0, 0.01, 0.05, 0.15),
  stalls: fc.array(fc.tuple(fc.double({ min: 0, max: 1, noNaN: true }), fc.integer({ min: 4, max: 40 })), {
    maxLength: 4,
  }),
  seed: fc.nat(),
});

/** A reader may lack the last frame, which no later timestamp ends. */
function whyWrong(capture: Capture, trueMs: number[], usualMs: number): string | undefined {
  const [read, truth] = [frameTimes(capture), trueMs].map((times) => ({
    frames: times.length,
    meanMs: times.reduce((sum, ms) => sum + ms) / times.length,
    stallsMs: times.filter((ms) => ms > 3 * usualMs),
  }));
  const isNear = (a: number, b: number) => Math.abs(a / b - 1) < 0.02;
  const isRight =
    Math.abs(read.frames - truth.frames) <= 1 &&
    isNear(read.meanMs, truth.meanMs) &&
    read.stallsMs.length === truth.stallsMs.length &&
    read.stallsMs.every((ms, i) => isNear(ms, truth.stallsMs[i]));
  return isRight ? undefined : `read ${JSON.stringify(read)}, not ${JSON.stringify(truth)}`;
}

for (const [name, { write, promise }] of Object.entries(ways)) {
  const outcome = { silent: 'its true figures and no warning', right: 'its true figures' }[String(promise)];
  test(`any run, as ${name}, gives ${outcome ?? 'its true figures or a warning'}`, async () => {
    const property = fc.asyncProperty(game, async (given) => {
      const [run, usualMs] = [trueRun(given), 1000 / given.fps];
      const capture = await openContent(write(run, usualMs));
      const warnings = capture.session.warnings.list().join(' ');
      const wrong = whyWrong(
        capture,
        run.map(({ ms }) => ms),
        usualMs,
      );
      if (promise === 'silent') assert.equal(warnings, '');
      if (typeof promise === 'string') assert.equal(wrong, undefined);
      else if (wrong) assert.match(warnings, promise, `${wrong}: "${warnings}"`);
    });
    await fc.assert(property, { seed, numRuns: 8 });
  });
}
