import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { makeScratch, removeScratch, runIn } from '../package/project';
import { button, openScratchWorkbench } from '../support/panel';

const { workbench, folder, close } = await openScratchWorkbench();
after(close);

test("Add to This Project shows its changes first, and leaves a project that installs in a teammate's clone", async (t) => {
  await writeFile(join(folder, 'package.json'), '{ "name": "kart", "type": "module" }\n');
  await writeFile(join(folder, 'vite.config.js'), "export default { base: './' };\n");
  await writeFile(join(folder, '.gitignore'), 'node_modules\n*.tgz\n');
  await workbench.runCommand('Show Frame Stats');
  await button(workbench.panel(), 'Add to This Project').click();
  const dialog = workbench.page.getByRole('dialog').filter({ hasText: 'Vite project' });
  assert.match(
    await dialog.innerText(),
    /package\.json[^]*vite\.config\.js[^]*frameStats\(\)[^]*npm install/,
  );
  assert.equal(existsSync(join(folder, 'frame-stats-sdk')), false);
  await dialog.getByRole('button', { name: 'Add' }).click();
  await workbench.page.locator('.notification-toast', { hasText: 'Frame Stats is added' }).waitFor();
  assert.doesNotMatch(await readFile(join(folder, 'package-lock.json'), 'utf8'), /https?:|\.\.\//);

  const clone = await makeScratch();
  t.after(() => removeScratch(clone));
  await runIn(folder, 'git', ['init']);
  await runIn(folder, 'git', ['add', '--all']);
  await runIn(folder, 'git', ['checkout-index', '--all', `--prefix=${clone}/`]);
  await runIn(clone, 'npm', ['ci', '--offline']);
  const script = "import config from './vite.config.js'; console.log(config.base, config.plugins[0].name)";
  assert.equal(
    (await runIn(clone, process.execPath, ['--input-type=module', '-e', script])).trim(),
    './ frame-stats',
  );
});
