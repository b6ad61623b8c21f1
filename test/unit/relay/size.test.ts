import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';

test('the browser import is one file of at most 4,000 bytes gzipped', async () => {
  const code = await readFile(new URL('../../../sdk/dist/browser.js', import.meta.url), 'utf8');
  assert.doesNotMatch(code, /\bimport\b/);
  assert.ok(gzipSync(code).length <= 4000, `It is ${gzipSync(code).length} bytes.`);
});
