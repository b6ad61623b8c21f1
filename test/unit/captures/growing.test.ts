import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { readGrowing } from '../../../src/captures/growingCapture';
import { Session } from '../../../src/frames/session/session';
import { figures, frameTimes, openContent } from '../../support/captures';
import { seed } from '../../support/streams';
import { trueRun, ways } from '../../support/writtenRuns';

async function follow(bytes: Buffer, cuts: number[]) {
  async function* pieces() {
    for (let at = 0, i = 0; at < bytes.length; i++) yield bytes.subarray(at, (at += cuts[i % cuts.length]));
  }
  const session = new Session();
  const sink = { apply: (message) => session.apply(message), skipped() {}, async drained() {} };
  await readGrowing(pieces(), 'capture', {}, sink);
  return { session };
}

const encodings = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-16': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
};

const stalls: [number, number][] = [
  [0.3, 8],
  [0.8, 20],
];
const run = trueRun({ fps: 120, jitter: 0.05, stalls, seed: 1 });
const rows = (row) => run.map(row).join('\n') + '\n';
const texts = {
  ...Object.fromEntries(Object.entries(ways).map(([name, { write }]) => [name, write(run, 1000 / 120)])),
  FRAPS: `Frame, Time (ms)\n${rows(({ endMs }, i) => `${i + 1}, ${(endMs - 5000).toFixed(3)}`)}`,
};

for (const [name, text] of Object.entries(texts)) {
  test(`${name}, cut at any byte, gives the figures of the finished file`, async () => {
    const whole = await openContent(text);
    const cuts = fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 5 });
    const property = fc.asyncProperty(
      cuts,
      fc.constantFrom(...Object.values(encodings)),
      async (at, encode) => {
        const followed = await follow(encode(text), at);
        assert.deepEqual(frameTimes(followed), frameTimes(whole));
        assert.deepEqual(figures(followed), figures(whole));
      },
    );
    await fc.assert(property, { seed, numRuns: 4 });
  });
}
