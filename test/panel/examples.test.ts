import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { outputOf } from '../../scripts/lib/commands.mjs';
import { ensureCommand } from '../../scripts/lib/debian.mjs';
import { FakeGame } from '../support/fakeGame';
import { fixture, runProgram } from '../support/native';
import { frames, realFrameTimesMs, withoutRealCapture } from '../support/streams';
import {
  button,
  chooseWindow,
  figureValue,
  openScratchWorkbench,
  openTab,
  untilFigures,
} from '../support/panel';
import { ofType, rootDir, runNode, runScript, watch } from '../support/sdkGame';

// These use the default ports, as a new user would.
const { workbench, folder, close } = await openScratchWorkbench();
const panel = workbench.panel();
const untilGone = async () => {
  await workbench.statusItem('No game').waitFor();
  await panel.getByText('Live', { exact: true }).waitFor({ state: 'detached' });
};
const demoGame = join(rootDir, 'dist/demo/game.mjs');
after(close);

test('the demo plays with no game of your own, names its causes, and leads to its source', async () => {
  await workbench.runCommand('Show Frame Stats');
  await button(panel, 'Play a demo').click();
  await workbench.statusItem(/^\s*\d+ FPS/).waitFor();
  await openTab(panel, 'Hitches');
  await panel.locator('.causes tbody tr', { hasText: /rebuildNavMesh.*navMesh\.ts/ }).click();
  assert.equal((await workbench.cursor()).file, 'navMesh.ts');
  await workbench.runCommand('View: Close Editor');
  await workbench.runCommand('Stop the Demo');
  await untilGone();
  await chooseWindow(panel, 'Whole run');
});

test('the demo plays on the port that is set and after Disconnect, and its Stop button ends it', async () => {
  await workbench.setSettings({ 'frameStats.port': 6399 });
  await workbench.page.locator('.statusbar-item[aria-label*="6399"]').waitFor();
  await workbench.runCommand('Disconnect');
  await workbench.runCommand('Play a Demo');
  await workbench.statusItem(/^\s*\d+ FPS/).waitFor();
  await workbench.page.getByRole('button', { name: 'Stop the Demo' }).click();
  await untilGone();
  await workbench.setSettings({ 'frameStats.port': undefined });
});

test('a slider changes the load of the example game, the panel reports it, and a second viewer sees it', async (t) => {
  const game = runNode(t, [demoGame]);
  await panel.getByText('Live', { exact: true }).waitFor();
  const second = await watch(t, 6327);
  await second.find(() => second.frames().length > 100);

  await openTab(panel, 'Controls');
  const slider = panel.getByRole('slider', { name: 'colony/ants' });
  const { x, y, width, height } = await slider.boundingBox();
  await workbench.page.mouse.move(x + 0.15 * width, y + height / 2);
  await workbench.page.mouse.down();
  await workbench.page.mouse.move(x + width, y + height / 2, { steps: 5 });
  await workbench.page.mouse.up();
  await second.find(({ type, value }) => type === 'value' && value === 4000);
  const effect = await panel.locator('.effect', { hasText: /^4,000: .* ms → .* ms, p99/ }).innerText();
  const [before, now] = /([\d.]+) ms → ([\d.]+) ms/.exec(effect).slice(1).map(Number);
  assert.ok(now > before, effect);

  second.send({ type: 'set', name: 'colony/flocking', value: false });
  await panel.getByRole('checkbox', { name: 'colony/flocking', checked: false }).waitFor();
  await panel.getByRole('checkbox', { name: 'Apply again on restart' }).click();
  await panel.getByRole('checkbox', { name: 'Apply again on restart', checked: true }).waitFor();
  await workbench.runCommand('Set a Control or Run an Action…');
  await workbench.answerQuickInput('move food now');
  await second.find(({ label }) => label === 'move food now');
  game.child.kill();
  await untilGone();
});

test('what was tuned is applied again when the game restarts, and can be reset', async (t) => {
  runNode(t, [demoGame]);
  await panel.getByText('Live', { exact: true }).waitFor();
  await button(panel, 'Reset colony/ants').waitFor();
  assert.equal(await panel.getByRole('spinbutton', { name: 'colony/ants' }).inputValue(), '4000');
  const second = await watch(t, 6327);

  const field = panel.getByRole('spinbutton', { name: 'colony/ants' });
  await field.fill('99999');
  await field.press('Enter');
  await panel.getByRole('alert').filter({ hasText: 'at most 4000' }).waitFor();
  await button(panel, 'Reset all').click();
  assert.equal((await second.find(ofType('value', 'colony/ants'))).value, 600);
});

test('of two games the newest is followed, until the other is chosen', async (t) => {
  await untilGone();
  for (const name of ['older', 'newer']) {
    runScript(t, `const stats = startStatsServer({ name: '${name}' }); setInterval(stats.frame, 10);`);
    await panel.locator('.name', { hasText: name }).waitFor();
  }
  await panel.locator('.chooser').click();
  await workbench.answerQuickInput('older');
  assert.equal(await panel.locator('.name', { hasText: 'older' }).innerText(), 'older');
});

test('an engine that sends bare pairs shows its frames and its spikes', async (t) => {
  await untilGone();
  const binary = join(folder, 'plain.exe');
  await outputOf(await ensureCommand('rustc', ['rustc']), ['-o', binary, fixture('native/plain.rs')]);
  runProgram(t, [binary]);
  await openTab(panel, 'Hitches');
  await panel.getByText('start times in nanoseconds').waitFor();
  await untilFigures(panel, { frames: /^([5-9]\d\d|\d,\d\d\d) frames/ });
  await button(panel, 'Pause').click();
  // It sleeps for 8 ms in each frame, and for 40 in every 180th.
  assert.ok((await figureValue(panel, 'average')) <= 125);
  assert.ok((await figureValue(panel, 'worst')) >= 40);
  await button(panel, 'Resume').click();
});

test('a real capture, sent as a plain stream, gives its figures', { skip: withoutRealCapture }, async (t) => {
  await untilGone();
  const game = await FakeGame.during(t, 6329);
  await game.send(...frames(realFrameTimesMs().map((ms) => Math.round(1e6 * ms))));
  await untilFigures(panel, { frames: '3,204', average: '85.5', low: '9.2', worst: '232' });
  await panel.locator('.hitches .row', { hasText: '232 ms' }).waitFor();
  assert.deepEqual(game.heard.items, []);
});
