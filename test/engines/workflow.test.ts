import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findOnPath, outputOf } from '../../scripts/lib/commands.mjs';
import { ensureFromConda } from '../../scripts/lib/conda.mjs';

test('actionlint finds no fault in the workflow', async () => {
  const actionlint = findOnPath('actionlint') ?? (await ensureFromConda('actionlint', 'bin/actionlint'));
  assert.equal((await outputOf(actionlint, ['.github/workflows/test.yml'])).trim(), '');
});
