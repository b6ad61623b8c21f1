import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { FakeGame } from '../support/fakeGame';
import { freePort } from '../support/relay';
import { frames, hello } from '../support/streams';
import { button, openTab, untilFigures, untilNote } from '../support/panel';
import { buildPlantedGame } from '../support/plantedGame';
import { ofType, rootDir, runNode, runScript } from '../support/sdkGame';
import { openWorkbench } from '../support/workbench';

const port = await freePort();
const planted = await buildPlantedGame();
// All of this works in Restricted Mode.
const workbench = await openWorkbench({
  folder: planted.folder,
  trusted: false,
  settings: { 'frameStats.port': port },
});
const { page } = workbench;
const panel = workbench.panel();
const annotation = page.locator('.view-line [class*=TextEditorDecorationType]');
const untilGone = () => workbench.statusItem('No game').waitFor();
after(() => workbench.close().then(planted.remove));

test('a click on the cause of a hitch puts the cursor in that function, whose line is annotated', async (t) => {
  await workbench.statusItem('Restricted Mode').waitFor();
  await workbench.runCommand('Show Frame Stats');
  await untilGone();
  // V8's profiler does not know a loop that was optimised before it started.
  const game = runNode(t, [...planted.args(port), 'wait']);
  await untilFigures(panel, { frames: /to 0:0[1-9]/ });
  await openTab(panel, 'Hitches');
  game.tell();
  await panel.locator('.hitches .row', { hasText: 'stepWorld' }).first().waitFor();
  await button(panel, 'Pause').click();
  await panel.locator('.hitches .row', { hasText: 'stepWorld' }).last().click();
  const top = panel.locator('.suspects li').first();
  await top.filter({ hasText: 'in solveContacts' }).getByRole('button', { name: 'stepWorld' }).click();

  const { file, line } = await workbench.cursor();
  const [first, last] = await planted.linesOf('stepWorld');
  assert.equal(file, 'causes.ts');
  assert.ok(line > first && line < last, `line ${line}`);
  await untilNote(page, 'solveContacts(70)', /\d+ hitch(es)?, [\d.,]+ ms lost/);
});

test('annotations can be turned off, and clear on a restart', async (t) => {
  await workbench.runCommand('Toggle Hitch Annotations');
  await annotation.first().waitFor({ state: 'detached' });
  await workbench.runCommand('Toggle Hitch Annotations');
  await annotation.first().waitFor({ state: 'attached' });
  const game = await FakeGame.listen(port);
  t.after(() => game.quit());
  await game.send(hello({ name: 'planted' }));
  await annotation.first().waitFor({ state: 'detached' });
  assert.deepEqual(await game.heard.find(ofType('sample')), { type: 'sample', on: true, form: 2 });
});

test('a zone opens the line that declared it', async (t) => {
  runNode(t, planted.args(port));
  await openTab(panel, 'Zones');
  await panel.getByText('Live', { exact: true }).waitFor();
  await panel.locator('.zones').getByRole('button', { name: 'update' }).click();
  await page.locator('.tab.active[data-resource-name="game.ts"]').waitFor();
  assert.deepEqual(await workbench.cursor(), { file: 'game.ts', line: 8 });
});

test('a freeze is shown while it lasts, with where it is stuck', async (t) => {
  await untilGone();
  runScript(
    t,
    `const stats = startStatsServer({ port: ${port} }); function waitForever() { for (;;); } stats.frame(); waitForever();`,
  );
  await workbench.statusItem(/Frozen [\d.]+ s in waitForever/).waitFor();
  assert.match(await panel.locator('.freeze').innerText(), /Frozen for [\d.]+ s in waitForever/);
});

test('a file outside the workspace is opened only after asking', async (t) => {
  await untilGone();
  const game = await FakeGame.listen(port);
  t.after(() => game.quit());
  const calls = [{ name: 'elsewhere', url: join(rootDir, 'LICENSE'), line: 3, column: 1 }];
  await game.send(hello({ name: 'other' }), ...frames([5, 5, 90, 5]), {
    type: 'stacks',
    when: 50,
    stacks: [{ duration: 80, samples: 9, calls }],
  });
  await openTab(panel, 'Hitches');
  await panel.locator('.suspects').getByRole('button', { name: 'elsewhere' }).click();
  const dialog = page.getByRole('dialog').filter({ hasText: 'outside this workspace' });
  await dialog.waitFor();
  const tab = page.locator('.tab[data-resource-name="LICENSE"]');
  assert.equal(await tab.count(), 0);
  await dialog.getByRole('button', { name: 'Open' }).click();
  await tab.waitFor();
});
