import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { profiledRun } from '../support/profiled';
import { extension, folder, startGame, untilStatus } from './extension';
import { test } from './harness';

async function ask(input) {
  const { content } = await vscode.lm.invokeTool('frameStats_report', {
    input,
    toolInvocationToken: undefined,
  });
  return JSON.parse(content[0].value);
}

test('an assistant reads of a capture what report --json prints', async () => {
  const lines = [{ type: 'hello', protocol: 1, name: 'kart', unit: 'ms' }, ...profiledRun(500)];
  writeFileSync(
    join(folder, 'asked.frames.ndjson'),
    lines.map((line) => JSON.stringify(line) + '\n').join(''),
  );
  const cli = join(extension.extensionPath, 'sdk/bin/frame-stats.js');
  const printed = execFileSync(
    process.execPath,
    [cli, 'report', 'asked.frames.ndjson', '--json', '--skip', '1'],
    {
      cwd: folder,
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    },
  );
  const answer = await ask({ path: 'asked.frames.ndjson', skip: 1 });
  assert.deepEqual(answer, JSON.parse(printed));
  assert.ok(answer.profile.some(({ label }) => label === 'findPaths'));
  await assert.rejects(ask({ path: 'missing.csv' }), /missing\.csv/);
});

test('with no path, an assistant reads the live game', async (t) => {
  await startGame(t);
  await untilStatus(/FPS$/);
  const { name, frames, verdict } = await ask({});
  assert.deepEqual([name, frames > 0, /budget/.test(verdict)], ['host game', true, true]);
});
