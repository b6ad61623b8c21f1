import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readFileSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { CaptureError } from '../../../src/captures/error';
import * as limits from '../../../src/captures/limits';
import { openCapture } from '../../../src/captures/open';
import { Series } from '../../../src/captures/series';
import { maxCaptureFrames } from '../../../src/frames/limits';
import {
  captureError,
  figures,
  openContent,
  scratch,
  scratchFolder,
  version1Recording,
} from '../../support/captures';

const header = 'frame_time_ms\n';

test('a missing file and a folder are refused by name', async () => {
  await assert.rejects(
    openCapture(scratch('absent.csv')),
    captureError(/absent\.csv: there is no such file/),
  );
  await assert.rejects(openCapture(scratchFolder), captureError(/it is a folder/));
});

test(
  'a file past the size limit is refused before it is read',
  { skip: process.platform === 'win32' && 'Windows would really write the 4 GB' },
  async () => {
    const path = scratch('huge.csv', header);
    truncateSync(path, limits.maxCaptureBytes + 1);
    await assert.rejects(
      openCapture(path, { onProgress: () => assert.fail() }),
      captureError(/limit of 4 GB/),
    );
  },
);

const overLimit: [what: string, content: () => string | Uint8Array, message: RegExp][] = [
  [
    'a gzip bomb',
    () =>
      Buffer.concat([
        gzipSync(header),
        ...Array<Buffer>(500).fill(gzipSync(`${' '.repeat(2047)}\n`.repeat(512))),
      ]),
    /unpacks to over/,
  ],
  ['gzip that is cut short', () => gzipSync(`${header}16\n`).subarray(0, 20), /damaged or cut short/],
  ['an endless run of empty rows', () => header + '\n'.repeat(limits.maxRowsWithoutFrame), /rows on end/],
  ['an endless row', () => header + '1'.repeat(2 * limits.maxRowLength), /row is longer/],
  ['an endless quote', () => `${header}"${'16\n'.repeat(limits.maxRowLength)}`, /never closed/],
  [
    'an endless line of a recording',
    () => `[1,2]\n${'['.repeat(limits.maxSkippedLineLength + 1e5)}`,
    /runs on/,
  ],
  ['an endless JSON string', () => `{"Info":"${'x'.repeat(2 * limits.maxRowLength)}`, /value is longer/],
  ['JSON that nests without end', () => `{"Runs":${'['.repeat(1000)}`, /nests deeper/],
  [
    'a file of endless distinct applications',
    () =>
      'Application,MsBetweenPresents\n' +
      Array.from({ length: limits.maxStreams + 1 }, (_, i) => `${i},8\n`).join(''),
    /swap chains/,
  ],
];

for (const [what, content, message] of overLimit) {
  test(`${what} is refused with the cause`, () =>
    assert.rejects(openContent(content()), captureError(message)));
}

test('a frame past the limit is refused, not dropped', () => {
  const series = new Series();
  while (series.length < maxCaptureFrames) series.push(1);
  assert.throws(() => series.push(1), captureError(/more than the limit of 16,777,216 frames/));
});

test('opening reports rising progress, and a cancel rejects with its own reason', async () => {
  const path = scratch('long.csv', header + '16.667\n'.repeat(150_000));
  const fractions: number[] = [];
  await openCapture(path, { onProgress: (fraction) => fractions.push(fraction) });
  assert.ok(fractions.length > 2 && fractions.every((fraction, i) => i === 0 || fraction > fractions[i - 1]));
  assert.equal(fractions.at(-1), 1);

  const cancel = new AbortController();
  await assert.rejects(openCapture(path, { signal: cancel.signal, onProgress: () => cancel.abort() }), {
    name: 'AbortError',
  });
});

test('no damage to a file makes opening throw anything but a CaptureError, or give a figure that is no number', async () => {
  const samples = [
    readFileSync(version1Recording),
    '[1700000000000,3000000]\n[1700000000016,3000000]\n[1700000000033,3000000]\n',
    'Application,ProcessID,SwapChainAddress,MsBetweenPresents\n"g",1,0x1,8.5\ng,1,0x1,9\n',
    'os\nLinux\nfps,frametime,cpu_load,elapsed\n100,10,1,0\n100,10,1,500000000\n',
    'Frame, Time (ms)\n1,0\n2,10\n3,20\n',
    'n;frametime\n1;16,5\n2;17\n',
    'start_ms,frame_time_ms,work_ms,gap_before,game,target_fps\n0,8,5,,g,60\n9,8,,pause,,\n',
    '{"Info":{"ProcessName":"g"},"Runs":[{"CaptureData":{"MsBetweenPresents":[8.5,9]}}]}',
    gzipSync(`${header}16\n17\n`),
  ].map((sample) => Buffer.from(sample));
  const insert = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc
      .constantFrom(...'" , ; \n \r [ ] { } - e308 e-320 null \\ud800'.split(' '))
      .map((text) => Buffer.from(text)),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), insert), { maxLength: 4 });
  const property = fc.asyncProperty(fc.constantFrom(...samples), edits, async (sample, changes) => {
    let bytes = sample;
    for (const [position, removed, inserted] of changes) {
      const at = position % (bytes.length + 1);
      bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
    }
    await openContent(bytes).then(
      (capture) => assert.ok(Object.values(figures(capture)).every(Number.isFinite)),
      (error: unknown) => assert.ok(error instanceof CaptureError, String(error)),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
