import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { createServer } from 'vite';
import { openBrowser } from '../support/browser';
import { freePort } from '../support/relay';
import { chooseWindow, openTab, untilFigures } from '../support/panel';
import { ofType, rootDir, watch } from '../support/sdkGame';
import { openWorkbench } from '../support/workbench';

const root = join(rootDir, 'examples/three');
const port = await freePort();
const vite = await (
  await createServer({ root, logLevel: 'silent', server: { host: '127.0.0.1', port, strictPort: true } })
).listen();
const workbench = await openWorkbench({ folder: root });
const browser = await openBrowser({ viewport: { width: 240, height: 150 } });
const { page } = browser;
const panel = workbench.panel();
after(() => Promise.all([browser.close(), workbench.close(), vite.close()]));

/** Lets the test say how many frames the game may draw, and plant a slow one, without a hook in the game. */
await page.addInitScript(`
  const request = requestAnimationFrame;
  const gate = (window.gate = { drawn: 0, allowed: Number(sessionStorage.allowed ?? 0), slowAt: -1 });
  window.requestAnimationFrame = (draw) => request(draw.name !== 'frame' ? draw : function turn(time) {
    if (gate.drawn >= gate.allowed) return request(turn);
    draw(time);
    if (++gate.drawn === gate.slowAt) for (const end = performance.now() + Math.max(80, 4 * (time - gate.time)); performance.now() < end; );
    gate.time = time;
  });`);

test('the count received equals the count drawn, and a planted frame is shown as a hitch', async () => {
  await workbench.runCommand('Show Frame Stats');
  await page.goto(`http://127.0.0.1:${port}/`);
  await chooseWindow(panel, 'Whole run');
  // A frame is whole once the next begins, so 120 of them take 121 turns of the loop.
  await page.evaluate('Object.assign(gate, { allowed: 121, slowAt: 100 })');
  await untilFigures(panel, { frames: '120' });
  assert.equal(await page.evaluate('gate.drawn'), 121);

  const chart = panel.locator('.chart');
  const heading = panel.locator('.frame-heading');
  for (let back = 0; back <= 20; back++) {
    const before = await panel.locator('.chart .unseen').textContent();
    await chart.press('ArrowLeft');
    await panel
      .locator('.chart .unseen')
      .filter({ hasText: /ms/, hasNotText: before || 'nothing' })
      .waitFor({ state: 'attached' });
  }
  const [, ms, at] = /^Hitch of ([\d.,]+) ms at (\S+)/.exec(
    await panel.locator('.chart .unseen').textContent(),
  );
  assert.ok(Number(ms.replace(',', '')) >= 80);
  await heading.filter({ hasText: `${ms} ms hitch at ${at}` }).waitFor();
  await chart.press('Space');
});

test('reloading the page, or restarting Vite, begins a new run by itself', async () => {
  await page.evaluate('sessionStorage.allowed = 31');
  await page.reload();
  // The default polling would go through the gate.
  await page.waitForFunction('gate.drawn === 31', null, { polling: 50 });
  await untilFigures(panel, { frames: /^([0-2]?\d|30) frames?,/ });

  await page.evaluate('sessionStorage.allowed = 0');
  await Promise.all([page.waitForEvent('load'), vite.restart()]);
  await panel.getByText('No frames', { exact: true }).waitFor();
  await page.evaluate('gate.allowed = 51');
  await untilFigures(panel, { frames: '50' });
  assert.equal(await panel.locator('.chooser').count(), 0);
});

test('a slider changes the load of the game, the panel reports it, and a second viewer sees it', async (t) => {
  await page.evaluate('sessionStorage.allowed = Infinity');
  await page.reload();
  await untilFigures(panel, { frames: /^([6-9]\d|\d\d\d) frames/ });
  const second = await watch(t, 6327);
  await openTab(panel, 'Controls');
  await panel.getByRole('slider', { name: 'world/asteroids' }).fill('4000');
  assert.equal((await second.find(ofType('value', 'world/asteroids'))).value, 4000);
  const effect = await panel.locator('.effect', { hasText: /^4,000: .* work/ }).innerText();
  const [before, now] = /work ([\d.]+) → ([\d.]+)/.exec(effect).slice(1).map(Number);
  assert.ok(now > before, effect);
});
