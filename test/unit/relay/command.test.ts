import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { test, type TestContext } from 'node:test';
import { WebSocket } from 'ws';
import { freePort, openRelay, until, Watcher } from '../../support/relay';
import { FakePage } from './fakePage';

function runRelay(t: TestContext, ...args: string[]) {
  const bin = resolve(import.meta.dirname, '../../../sdk/bin/frame-stats.js');
  const child = spawn(process.execPath, [bin, 'relay', ...args]);
  t.after(() => child.kill());
  let stderr = '';
  child.stderr.on('data', (text: Buffer) => (stderr += text.toString()));
  return { child, prints: (pattern: RegExp) => until(child.stderr, 'data', () => pattern.exec(stderr)) };
}

test('frame-stats relay serves pages by its options, and viewers see it stop', async (t) => {
  const port = await freePort();
  const origin = 'https://game.example';
  const { child, prints } = runRelay(
    t,
    '--listen',
    '0',
    '--port',
    `${port}`,
    '--origin',
    origin,
    '--root',
    'web',
  );
  const [url] = await prints(/ws:\/\/127\.0\.0\.1:\d+/);
  const listed = new WebSocket(url, { origin });
  await once(listed, 'open');
  listed.close();

  const page = await FakePage.open(t, url);
  const watcher = new Watcher(t, port);
  await watcher.greeted();
  page.sendFrames([16, 17]);
  await watcher.until(() => watcher.frames.length === 2);
  assert.equal(watcher.session.hello.root, resolve('web'));
  child.kill('SIGINT');
  await Promise.all([once(child, 'exit'), watcher.until(() => !watcher.live.game)]);
});

test('frame-stats relay exits with 2 when its port is taken', async (t) => {
  const { child, prints } = runRelay(t, '--listen', `${(await openRelay(t)).listen}`);
  const [[code]] = await Promise.all([once(child, 'exit'), prints(/is in use/)]);
  assert.equal(code, 2);
});
