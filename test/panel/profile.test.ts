import assert from 'node:assert/strict';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { FakeGame } from '../support/fakeGame';
import {
  button,
  chooseWindow,
  frameOf,
  openScratchWorkbench,
  openTab,
  seriousAxeFindings,
  untilFigures,
  untilNote,
} from '../support/panel';
import { profiledRun, profiledSource } from '../support/profiled';
import { hello } from '../support/streams';

const game = await FakeGame.listen();
const { workbench, folder, close } = await openScratchWorkbench({
  settings: { 'frameStats.port': game.port },
});
const { page } = workbench;
const panel = workbench.panel();
const rows = panel.locator('.functions tbody tr');
const untilFirstRow = (hasText) => rows.first().filter({ hasText }).waitFor();
const bar = (name) => panel.locator('.flame-graph').getByRole('button', { name });
after(() => close().then(() => game.quit()));

async function chooseFrames(name) {
  await panel.getByRole('combobox', { name: 'Frames to profile' }).click();
  await panel.getByRole('option', { name, exact: true }).click();
}

test('the profile gives ms a frame, and sets slow frames against good ones', async () => {
  await writeFile(join(folder, 'game.js'), profiledSource);
  await workbench.runCommand('Show Frame Stats');
  await game.send(hello({ root: folder, sampling: true }), ...profiledRun(500));
  await chooseWindow(panel, 'Whole run');
  await openTab(panel, 'Profile');
  await chooseFrames('All frames');
  await untilFirstRow(/submit.*(7\.99|8\.00)/);
  await chooseFrames('Slow against good');
  await untilFirstRow(/findPaths.*\+22\.0/);
  await chooseFrames('Slow frames');
  await bar(/^tick 30\.0 ms/).waitFor();
});

test('libraries fold, a search narrows the table, and a column sorts it', async () => {
  await panel.getByRole('checkbox', { name: 'Fold libraries' }).click();
  await bar(/^submit/).waitFor({ state: 'detached' });
  await panel.getByRole('searchbox').fill('dra');
  await untilFirstRow('draw');
  assert.equal(await rows.count(), 1);
  await panel.getByRole('searchbox').fill('');
  await button(panel, 'Total').click();
  await untilFirstRow('tick');
});

test('the keyboard moves in the flame graph, and zooms it', async () => {
  await bar(/^tick/).press('ArrowDown');
  await panel.locator('.flame-graph :focus', { hasText: 'findPaths' }).press('+');
  await bar(/^draw/).waitFor({ state: 'detached' });
  await panel.locator('.flame-graph :focus').press('Escape');
  await bar(/^draw/).waitFor();
});

test('moved to the bottom panel, it loses nothing, and the chart stands beside the tabs', async () => {
  await workbench.runCommand('Show Frame Stats in the Panel');
  await page.locator('.tab', { hasText: 'Frame Stats' }).waitFor({ state: 'detached' });
  await untilFigures(panel, { frames: '500' });
  await untilFirstRow(/tick.*30\.0/);
  const splitter = panel.getByRole('separator', { name: 'Size of the chart' });
  assert.equal(await splitter.getAttribute('aria-orientation'), 'vertical');
  const { width } = await panel.locator('.chart').boundingBox();
  await splitter.press('ArrowLeft');
  await (
    await frameOf(panel)
  ).waitForFunction(`document.querySelector('.chart').clientWidth < ${width - 20}`);
});

test('a click on a function opens its line, which has a note of its cost', async () => {
  await rows.filter({ hasText: 'draw' }).click();
  assert.deepEqual(await workbench.cursor(), { file: 'game.js', line: 5 });
  await untilNote(workbench.page, 'engine', /8\.0 ms a frame/);
});

for (const [theme, kind] of [
  ['Default Light Modern', 'light'],
  ['Default High Contrast', 'high-contrast'],
  ['Default Dark Modern', 'dark'],
]) {
  test(`the bottom panel has no serious fault of accessibility in the ${kind} theme`, async () => {
    await workbench.setSettings({ 'workbench.colorTheme': theme });
    await panel.locator(`body.vscode-${kind}`).waitFor();
    for (const tab of ['Hitches', 'Profile']) {
      await openTab(panel, tab);
      await panel.locator('table.sorted').waitFor();
      assert.deepEqual(await seriousAxeFindings(panel), [], tab);
    }
  });
}

test('Show Frame Stats opens it where it last was', async () => {
  await workbench.runCommand('View: Toggle Panel Visibility');
  await page.locator('iframe.webview:visible').waitFor({ state: 'hidden' });
  await workbench.runCommand('Show Frame Stats');
  await untilFirstRow('tick');
  assert.equal(await page.locator('.editor-group-container .tab', { hasText: 'Frame Stats' }).count(), 0);
});
