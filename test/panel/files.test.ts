import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { button, chooseWindow, figure, openScratchWorkbench, openTab, untilFigures } from '../support/panel';
import { rootDir, runNode } from '../support/sdkGame';

const { workbench, folder, close } = await openScratchWorkbench();
const { page } = workbench;
const panel = workbench.panel();
const notification = (text) => page.locator('.notification-toast', { hasText: text });
const allFigures = () =>
  Promise.all(
    ['frames', 'average', 'low', 'p99', 'worst', 'hitches'].map((name) => figure(panel, name).innerText()),
  );
after(close);

async function openFresh(name) {
  await workbench.runCommand('View: Close All Editors');
  await page.locator('iframe.webview:visible').waitFor({ state: 'hidden' });
  await workbench.runCommand('Open in Frame Stats');
  await workbench.answerQuickInput(join(folder, name));
}

test('a recording of the example game, and its saved history, reopen with the figures that were live', async (t) => {
  await workbench.runCommand('Show Frame Stats');
  await button(panel, 'Record').click();
  await workbench.answerQuickInput(join(folder, 'run.frames.ndjson'));
  await button(panel, 'Stop recording').waitFor();
  const game = runNode(t, [join(rootDir, 'dist/demo/game.mjs')]);
  await chooseWindow(panel, 'Whole run');
  await openTab(panel, 'Hitches');
  await panel.locator('.causes tbody tr', { hasText: 'rebuildNavMesh' }).waitFor();
  game.child.kill();
  await panel.getByText('Ended, waiting for a restart').waitFor();
  const live = await allFigures();
  await button(panel, 'Stop recording').click();
  await notification('Saved run.frames.ndjson').waitFor();
  await button(panel, 'Save').click();
  await workbench.answerQuickInput(join(folder, 'saved.frames.ndjson'));
  await notification('Saved saved.frames.ndjson').waitFor();
  await workbench.runCommand('Notifications: Clear All Notifications');

  for (const name of ['run.frames.ndjson', 'saved.frames.ndjson']) {
    await workbench.runCommand('View: Close All Editors');
    await workbench.openFile(name);
    await untilFigures(panel, { frames: live[0].split(' ')[0] });
    assert.deepEqual(await allFigures(), live);
    await openTab(panel, 'Hitches');
    await panel.locator('.causes tbody tr', { hasText: 'rebuildNavMesh' }).waitFor();
    await openTab(panel, 'Zones');
    await panel.locator('.zones td', { hasText: 'flock' }).waitFor();
  }
});

test('the panel exports CSV, which stays a text file unless Frame Stats is asked for', async () => {
  const shown = await allFigures();
  await button(panel, 'Export').click();
  await workbench.answerQuickInput('CSV');
  await page.getByText('Export Frames').first().waitFor();
  await page.locator('.quick-input-widget').getByRole('button', { name: 'OK', exact: true }).waitFor();
  await workbench.answerQuickInput(join(folder, 'frames.csv'));
  await notification('Exported frames.csv').waitFor();
  await workbench.openFile('frames.csv');
  assert.equal((await workbench.cursor()).file, 'frames.csv');

  await page.locator('.explorer-folders-view').getByText('frames.csv').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Open in Frame Stats' }).hover();
  await page.keyboard.press('Enter');
  await untilFigures(panel, { frames: shown[0].split(' ')[0] });
  assert.deepEqual((await allFigures()).slice(1, 5), shown.slice(1, 5));
});

test('a file that is no capture says why', async () => {
  await writeFile(join(folder, 'summary.csv'), '0.1% Min FPS,1% Min FPS,Average FPS\n1,2,3\n');
  await openFresh('summary.csv');
  assert.match(await panel.getByRole('alert').innerText(), /summary/);
});

test('an open capture keeps up as it grows, and starts over when it is written again', async () => {
  const path = join(folder, 'growing.csv');
  const write = (count) => writeFile(path, 'frame time (ms)\n' + '10.0\n'.repeat(count));
  await write(100);
  await openFresh('growing.csv');
  await untilFigures(panel, { frames: '100' });
  // It never falls quiet, as a log of a running game does not.
  const writer = setInterval(() => appendFileSync(path, '10.0\n'), 20);
  await untilFigures(panel, { frames: /^([2-9]\d\d|\d,\d\d\d) frames/ }).finally(() => clearInterval(writer));
  await write(50);
  await untilFigures(panel, { frames: '50' });
});

test('a version 1 recording opens, and is left as it was', async () => {
  const original = join(rootDir, 'test/fixtures/captures/version-1.frames.ndjson');
  await copyFile(original, join(folder, 'old.frames.ndjson'));
  await openFresh('old.frames.ndjson');
  await untilFigures(panel, { hitches: /^[1-9]/ });
  assert.deepEqual(await readFile(join(folder, 'old.frames.ndjson')), await readFile(original));
  assert.deepEqual(workbench.cspViolations, []);
});
