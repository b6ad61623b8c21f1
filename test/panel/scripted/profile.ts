import assert from 'node:assert/strict';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  button,
  chooseWindow,
  frameOf,
  openTab,
  seriousAxeFindings,
  untilFigures,
  untilNote,
} from '../../support/panel';
import { profiledRun, profiledSource } from '../../support/profiled';
import { hello } from '../../support/streams';
import { threadedRun, threadedSource } from '../../support/threadedRun';
import { folder, page, panel, showFreshTab, start, workbench } from './window';

const rows = panel.locator('.functions tbody tr');
const untilFirstRow = (hasText) => rows.first().filter({ hasText }).waitFor();
const bar = (name) => panel.locator('.flame-graph').getByRole('button', { name });

async function choose(what, name) {
  await panel.getByRole('combobox', { name: `${what} to profile` }).click();
  await panel.getByRole('option', { name, exact: true }).click();
}

test('the profile gives ms a frame, and sets slow frames against good ones', async () => {
  await writeFile(join(folder, 'game.js'), profiledSource);
  await showFreshTab();
  await start(hello({ name: 'profiled', root: folder, sampling: true }), ...profiledRun(500));
  await chooseWindow(panel, 'Whole run');
  await openTab(panel, 'Profile');
  await choose('Frames', 'All frames');
  await untilFirstRow(/submit.*(7\.99|8\.00)/);
  await choose('Frames', 'Slow against good');
  await untilFirstRow(/findPaths.*\+22\.0/);
  await choose('Frames', 'Slow frames');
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
  ).waitForFunction((widest) => document.querySelector('.chart').clientWidth < widest, width - 20);
});

test('a click on a function opens its line, which has a note of its cost', async () => {
  await rows.filter({ hasText: 'draw' }).click();
  assert.deepEqual(await workbench.cursor(), { file: 'game.js', line: 5 });
  await untilNote(workbench.page, 'engine', /8\.0 ms a frame/);
});

test('Show Frame Stats opens it where it last was', async () => {
  await workbench.runCommand('View: Toggle Panel Visibility');
  await page.locator('iframe.webview:visible').waitFor({ state: 'hidden' });
  await workbench.runCommand('Show Frame Stats');
  await untilFirstRow('tick');
  assert.equal(await page.locator('.editor-group-container .tab', { hasText: 'Frame Stats' }).count(), 0);
});

test('the profile shows waiting with its line, another thread, all threads, and memory', async () => {
  await writeFile(join(folder, 'world.c'), threadedSource);
  await start(hello({ name: 'threaded', root: folder, sampling: true }), ...threadedRun(500));
  await untilFigures(panel, { frames: '500' });
  await button(panel, 'Self').click();
  await choose('Frames', 'Hitches');
  await untilFirstRow(/Waiting in finish_jobs.*world\.c:8.*30\.0/);
  await choose('Thread', 'worker 1');
  await untilFirstRow(/bake.*30\.0/);
  await choose('Thread', 'All threads');
  await bar(/^worker 2 1\.00 ms/).waitFor();
  await choose('What', 'Memory');
  await untilFirstRow(/update.*1\.4 MB/);
  await rows.first().click();
  await untilNote(page, 'move_all', /6\.0 ms a frame · 1\.4 MB a frame/);
  assert.deepEqual(await seriousAxeFindings(panel), []);
});

test("a live game's timeline leads down from its worst hitch to the call that waits, and Enter opens its line", async () => {
  await openTab(panel, 'Timeline');
  const lanes = panel.locator('.timeline .lanes');
  const focused = panel.locator('.timeline [role=status]');
  for (const reached of ['Hitch', 'GPU', 'update', 'main', 'finish_jobs']) {
    await lanes.press('ArrowDown');
    await focused.filter({ hasText: reached }).waitFor();
  }
  await lanes.press('Enter');
  await page.locator('.statusbar-item', { hasText: 'Ln 8,' }).waitFor();
  assert.deepEqual(await workbench.cursor(), { file: 'world.c', line: 8 });
  assert.deepEqual(await seriousAxeFindings(panel), []);
});
