import assert from 'node:assert/strict';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { button, seriousAxeFindings } from '../../support/panel';
import { profiledRun, profiledSource } from '../../support/profiled';
import { hello, textOf } from '../../support/streams';
import { closeEditors, folder, page, panel, workbench } from './window';

const tab = (title) => page.locator('.tab', { hasText: title });

test('the older run is Before, the sides can be swapped, and the page and its links survive a reload', async () => {
  const record = (name, startedAt, pathsMs) =>
    writeFile(
      join(folder, name),
      textOf([hello({ root: folder, startedAt }), ...profiledRun(1500, { pathsMs, url: 'paths.js' })]),
    );
  await closeEditors();
  await writeFile(join(folder, 'paths.js'), profiledSource);
  await record('new.frames.ndjson', 2000, 42);
  await record('old.frames.ndjson', 1000, 22);
  await workbench.runCommand('Compare in Frame Stats…');
  await workbench.answerQuickInput(join(folder, 'new.frames.ndjson'));
  await page.getByText('Compare: Second File').first().waitFor();
  await workbench.answerQuickInput(join(folder, 'old.frames.ndjson'));
  await tab('old.frames.ndjson ↔ new.frames.ndjson').waitFor();
  await panel
    .getByRole('heading', { name: /^Worse: 14\.0 → 18\.0 ms a frame\. findPaths \(paths\.js:8\)/ })
    .waitFor();
  assert.match(await panel.getByRole('row', { name: /^Average/ }).innerText(), /71\.4\s+55\.6\s+−22\.2%/);
  assert.deepEqual(await seriousAxeFindings(panel), []);

  await button(panel, 'Swap sides').click();
  await tab('new.frames.ndjson ↔ old.frames.ndjson').waitFor();
  const better = panel.getByRole('heading', { name: /^Better: 18\.0 → 14\.0/ });
  await better.waitFor();
  await workbench.reload();
  await better.getByRole('button').click();
  await page.locator('.tab.active', { hasText: 'paths.js' }).waitFor();
  assert.equal((await workbench.cursor()).line, 8);
});
