import assert from 'node:assert/strict';
import { test } from 'node:test';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openCapture } from '../../../src/captures/open';
import type { Figures } from '../../../src/frames/analysis/figures';
import { captureError, figures, repo } from '../../support/captures';

interface Expected {
  file: string;
  application?: string;
  sampled?: boolean;
  refuse?: string;
  figures?: Partial<Figures>;
}

const folder = join(repo, '../shared/captures');
const skip = !existsSync(folder) && 'the real captures are not in ../shared/captures';

test('real captures from other tools give the figures of an independent script', { skip }, async (t) => {
  for (const expected of JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')) as Expected[]) {
    await t.test(expected.file, async () => {
      const opening = openCapture(join(folder, expected.file));
      if (expected.refuse) return assert.rejects(opening, captureError(/summary, not a capture\. Open/));
      const capture = await opening;
      const actual = figures(capture);
      for (const [key, value] of Object.entries(expected.figures ?? {}) as [keyof Figures, number][]) {
        assert.ok(Math.abs(actual[key] - value) < 1e-5, `${key} is ${actual[key]}, not ${value}`);
      }
      if (expected.application) assert.equal(capture.session.hello.name, expected.application);
      assert.equal(/polled/.test(capture.session.warnings.list().join()), expected.sampled ?? false);
    });
  }
});
