import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { Inbox } from '../../support/sdkGame';

test('when the example game ends, npm start goes on, and Enter starts the game again', async (t) => {
  const module = new URL('../../../scripts/lib/demo.mjs', import.meta.url);
  const script = `import('${module}').then(({ keepPlayable }) => keepPlayable(['-p', '"played"']))`;
  const start = spawn(process.execPath, ['-e', script]);
  t.after(() => start.kill());
  const said = new Inbox();
  createInterface(start.stdout)
    .on('line', (line) => said.add(line))
    .on('close', () => said.close());
  await said.find((line) => line.includes('has ended'));
  start.stdin.end('\n');
  await said.find((line) => line.includes('has ended'), said.items.length);
  assert.equal(said.items.filter((line) => line.includes('played')).length, 2);
  start.kill();
  assert.notEqual((await once(start, 'exit'))[0], 0);
});
