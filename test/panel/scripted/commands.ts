import assert from 'node:assert/strict';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { button, untilFigures } from '../../support/panel';
import { hello } from '../../support/streams';
import { closeEditors, folder, page, panel, showFreshTab, start, steady, workbench } from './window';

const notification = (hasText) => page.locator('.notification-toast', { hasText });

test('saving under a name that is taken once its extension is added asks before it replaces', async () => {
  await showFreshTab();
  await start(hello({ name: 'saved' }), ...steady(70, 10));
  await untilFigures(panel, { frames: '70' });
  const path = join(folder, 'base.frames.ndjson');
  await writeFile(path, 'mine');
  await button(panel, 'Save').click();
  await workbench.answerQuickInput(join(folder, 'base'));
  const dialog = page.getByRole('dialog').filter({ hasText: 'base.frames.ndjson already exists' });
  await dialog.waitFor();
  assert.equal(await readFile(path, 'utf8'), 'mine');
  await dialog.getByRole('button', { name: 'Replace' }).click();
  await notification('Saved base.frames.ndjson').waitFor();
  assert.match(await readFile(path, 'utf8'), /"name":"saved"/);
});

test('a profile of frames that have no samples is refused before a name is asked for', async () => {
  await button(panel, 'Export').click();
  await workbench.answerQuickInput('CPU profile');
  await notification('no stack samples').waitFor();
  await workbench.runCommand('Notifications: Clear All Notifications');
});

test('a .txt capture opens from the explorer, and its warning names a setting and no flag', async () => {
  await closeEditors();
  await writeFile(join(folder, 'times.txt'), '16.6\n16.8\n'.repeat(100));
  await workbench.runCommand('Refresh Explorer');
  await page.locator('.explorer-folders-view').getByText('times.txt').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Open in Frame Stats' }).hover();
  await page.keyboard.press('Enter');
  await untilFigures(panel, { frames: '200' });
  assert.match(await panel.locator('.warnings').innerText(), /Set frameStats\.durationUnit/);
});
