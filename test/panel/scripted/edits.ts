import assert from 'node:assert/strict';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { button, openTab, untilFigures, untilNote } from '../../support/panel';
import { hello } from '../../support/streams';
import { closeEditors, folder, hitchIn, page, panel, start, steady, workbench } from './window';

const source = `function update() {
  grow();
  plan(${'everyUnit, '.repeat(12)});
}
`;
const cause = (hasText) => panel.locator('.causes tbody tr', { hasText });
const untilLine = (line) => workbench.statusItem(new RegExp(`Ln ${line},`)).waitFor();
let game;

/** In a browser VS Code saves by itself, and so never marks a tab as unsaved. Only the disk can tell. */
async function saveUntil(text) {
  await workbench.runCommand('File: Save');
  const deadline = Date.now() + 60_000;
  while (!(await readFile(join(folder, 'world.txt'), 'utf8')).includes(text)) {
    assert.ok(Date.now() < deadline, `The file was never saved with "${text}" in it.`);
    await delay(50);
  }
}

test('a click on a cause opens its line, and the panel says that it is paused until it is back to live', async () => {
  await closeEditors();
  await workbench.runCommand('Show Frame Stats in the Panel');
  await writeFile(join(folder, 'world.txt'), source);
  game = await start(
    hello({ name: 'world', root: folder }),
    ...hitchIn({ name: 'update', url: 'world.txt', line: 2 }),
    ...hitchIn({ name: 'plan', url: 'world.txt', line: 3 }, 1100),
  );
  await openTab(panel, 'Hitches');
  await cause('update').click();
  assert.deepEqual(await workbench.cursor(), { file: 'world.txt', line: 2 });
  await game.send(...steady(96, 10, 2200));
  assert.equal(await panel.locator('.state').innerText(), 'Paused');
  await button(panel, 'Back to live').click();
  await untilFigures(panel, { frames: '300' });
});

test('the note of a line too long for the window stands above it', async () => {
  await page.locator('.codelens-decoration', { hasText: /1\shitch/ }).waitFor();
});

test('a note and a link follow lines that are added above them, and the panel says that its numbers are old', async () => {
  await untilNote(page, 'grow', /1 hitch/);
  await page.locator('.view-line', { hasText: 'function' }).click();
  await page.keyboard.press('Home');
  await page.keyboard.insertText('// one\n// two\n');
  await saveUntil('// two');
  await cause('world.txt:2 before your edits').click();
  await untilLine(4);
  await untilNote(page, 'grow', /1 hitch, [\d.]+ ms lost"$/);
  await button(panel, 'Back to live').click();
});

test('the note of a line that was rewritten says that it is stale, until the game starts again', async () => {
  await page.locator('.view-line', { hasText: 'grow' }).click({ position: { x: 1, y: 5 } });
  await page.keyboard.insertText('/* rewritten */');
  await untilNote(page, 'grow', /stale/);
  await saveUntil('rewritten');
  await game.send(
    hello({ name: 'world', root: folder }),
    ...hitchIn({ name: 'update', url: 'world.txt', line: 4 }),
  );
  await untilNote(page, 'grow', /1 hitch, [\d.]+ ms lost"$/);
  await cause('world.txt:4').filter({ hasNotText: 'edits' }).waitFor();
});
