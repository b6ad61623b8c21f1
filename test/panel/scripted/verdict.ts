import assert from 'node:assert/strict';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { figure, seriousAxeFindings, untilFigures } from '../../support/panel';
import { hello, textOf } from '../../support/streams';
import { closeEditors, folder, panel, showFreshTab, start, steady, workbench } from './window';

const headline = (hasText) => panel.locator('.headline', { hasText }).waitFor();

test('a game that misses every frame, and has no hitch, is shown as over budget and told why', async (t) => {
  await showFreshTab();
  const game = await start(hello());
  let when = 0;
  const timer = setInterval(() => {
    void game.send([when, 40, { work: 3 }], { type: 'gpu', when: when + 1, duration: 38 });
    when += 40;
  }, 40);
  t.after(() => clearInterval(timer));

  await headline(/^Over budget 100% of the time\. The frame waits 3\d of each 40 ms for the GPU/);
  await untilFigures(panel, { hitches: 0, gpu: '38.0' });
  const status = workbench.statusItem('25 FPS');
  await status.locator('.codicon-warning').waitFor();
  assert.deepEqual(await seriousAxeFindings(panel), []);
});

test('a game that cannot time its GPU says why', async () => {
  const reason = 'This browser has no GPU timer.';
  await start(hello(), { type: 'unavailable', what: 'gpu', reason }, ...steady(200, 10));
  await headline('Within budget');
  await figure(panel, 'gpu').hover();
  await panel.getByRole('tooltip', { name: reason }).waitFor();
});

test('one run of a file can be chosen, and the file is read again when it is written again', async () => {
  const path = join(folder, 'runs [1].frames.ndjson');
  await writeFile(path, textOf([hello(), ...steady(600, 40), hello(), ...steady(600, 10)]));
  await closeEditors();
  await workbench.runCommand('Open in Frame Stats');
  await workbench.answerQuickInput(path);
  await panel.getByText(/The figures blend 2 runs.*Choose one in the panel's toolbar/).waitFor();
  await panel.getByRole('combobox', { name: 'Run' }).click();
  await panel.getByRole('option', { name: 'Run 2, 100 FPS' }).click();
  await untilFigures(panel, { frames: 600, average: 100 });

  await writeFile(path, textOf([hello(), ...steady(50, 20), { type: 'freeze', when: 1000, duration: 9000 }]));
  await untilFigures(panel, { frames: 50, average: '50.0' });
  await headline('The run ends in a freeze of 9.0 s');
  await rm(path);
  await panel.getByText('This is the file as it was last read.').waitFor();
});
