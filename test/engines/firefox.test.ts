import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { ensureCommand } from '../../scripts/lib/debian.mjs';
import { plainGameDir } from '../browser/plainGame';
import { servePlainGame } from '../browser/sites';
import { openRelay, Watcher } from '../support/relay';

const firefox = await ensureCommand('firefox-esr', ['firefox-esr']);

/** A new profile would call its makers at once. No name resolves, and the page's address is a number. */
const preferences = { 'network.dns.disabled': true, 'network.trr.mode': 5, 'network.proxy.type': 0 };

const play = `<script type="module">
  setInterval(simulate, 200);
  await run(1e6, (frame) => hold(frame % 60 === 59 ? 80 : 4));
</script>`;

test('Firefox gives the frames, callbacks and hitches of a page with no edit, and no invented GPU time', async (t) => {
  const profile = await mkdtemp(join(tmpdir(), 'frame-stats-firefox-'));
  const lines = Object.entries(preferences).map(([name, value]) => `user_pref("${name}", ${value});`);
  await writeFile(join(profile, 'user.js'), lines.join('\n'));
  const relay = await openRelay(t, { root: plainGameDir });
  const watcher = new Watcher(t, relay.port);
  const url = await servePlainGame(t, relay.listen, {}, play);
  const flags = ['--headless', '--no-remote', '--profile', profile, url];
  const browser = spawn(firefox, flags, { env: { ...process.env, HOME: profile }, stdio: 'ignore' });
  t.after(async () => {
    if (browser.kill()) await once(browser, 'exit');
    await rm(profile, { recursive: true, force: true, maxRetries: 10 });
  });

  const planted = () => watcher.frames.filter((frame) => frame[2].work >= 79e6);
  await watcher.until(() => planted().length >= 4);
  // A busy machine only adds time, and Firefox's clock steps by 1 ms.
  const leastMs = Math.min(...watcher.frames.map((frame) => frame[2].work / 1e6));
  assert.ok(leastMs >= 3 && leastMs <= 6, `${leastMs} ms of work`);
  assert.ok(planted().every((frame) => frame[1] >= frame[2].work));
  assert.ok(watcher.session.hitches.in(watcher.session.all).length >= 4);
  assert.deepEqual(watcher.notices('gpu'), []);

  const activities = () => watcher.notices('spans').flatMap(({ activities }) => activities);
  const hasRun = (caller, label, hasLine) =>
    activities().some(
      ({ name, calls }) => name === caller && calls[0].name === label && (!hasLine || calls[0].line > 0),
    );
  // With no samples, a line is found only where the script that registered the callback defines it too.
  await watcher.until(() => hasRun('animation', 'tick', true) && hasRun('timer', 'simulate', false));
  await watcher.until(() => activities().some(({ kind }) => kind === 'browser'));
});
