import assert from 'node:assert/strict';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, beforeEach, test } from 'node:test';
import { makeScratch, removeScratch, runIn } from '../package/project';
import { button, openScratchWorkbench } from '../support/panel';
import { snapshotOf, writeFiles } from '../support/projects';

const { workbench, folder, close } = await openScratchWorkbench();
const { page } = workbench;
const dialog = (hasText) => page.locator('.monaco-dialog-box').filter({ hasText });
const toast = (hasText) => page.locator('.notification-toast', { hasText });
after(close);

beforeEach(async () => {
  for (const name of readdirSync(folder)) rmSync(join(folder, name), { recursive: true });
  await workbench.runCommand('Notifications: Clear All Notifications');
});

test("Add to This Project asks once, shows its changes first, and leaves a project that installs in a teammate's clone", async (t) => {
  writeFiles(folder, {
    'package.json':
      '{ "name": "kart", "type": "module", "scripts": { "dev": "vite --config vite/dev.js" } }\n',
    'vite/dev.js': "const config = { base: './' };\nexport default config;\n",
    'vite.config.js': '',
    '.gitignore': 'node_modules\n*.tgz\n',
  });
  await workbench.runCommand('Show Frame Stats');
  await button(workbench.panel(), 'Add to This Project').evaluate((it) => [it.click(), it.click()]);
  const question = dialog('Vite project');
  assert.match(await question.innerText(), /package\.json[^]*vite\/dev\.js[^]*frameStats\(\)[^]*npm install/);
  assert.equal(existsSync(join(folder, 'frame-stats-sdk')), false);
  await button(question, 'Add').click();
  await toast('Frame Stats is added').waitFor();
  assert.equal(await question.count(), 0);
  assert.doesNotMatch(await readFile(join(folder, 'package-lock.json'), 'utf8'), /https?:|\.\.\//);

  const clone = await makeScratch();
  t.after(() => removeScratch(clone));
  await runIn(folder, 'git', ['init']);
  await runIn(folder, 'git', ['add', '--all']);
  await runIn(folder, 'git', ['checkout-index', '--all', `--prefix=${clone}/`]);
  await runIn(clone, 'npm', ['ci', '--offline']);
  const script =
    "import config from './vite/dev.js'; console.log(config.base, config.plugins.flat()[0].name)";
  assert.match(
    await runIn(clone, process.execPath, ['--input-type=module', '-e', script]),
    /^\.\/ frame-stats/,
  );
});

test('an install that is cancelled or fails puts the files back, and says so', async () => {
  for (const [script, isCancelled] of [
    ['setInterval(Date.now, 1000)', true],
    ['process.exit(1)', false],
  ]) {
    writeFiles(folder, {
      'package.json': JSON.stringify({ scripts: { preinstall: `node -e "${script}"` } }),
      'vite.config.js': 'export default {};',
    });
    const before = snapshotOf(folder);
    await workbench.runCommand('Add to This Project');
    await button(dialog('Vite project'), 'Add').click();
    if (isCancelled) await button(toast('Running npm install'), 'Cancel').click();
    await toast(isCancelled ? /^\W*(Info: )?Frame Stats was not added/ : /failed.*was not added/).waitFor();
    rmSync(join(folder, 'node_modules'), { recursive: true, force: true });
    assert.deepEqual(snapshotOf(folder), before);
  }
});

test('a config that cannot be edited is opened with the lines to add, and no success is claimed', async () => {
  writeFiles(folder, { 'package.json': '{}', 'vite.config.js': "export { default } from './other.js';" });
  await workbench.runCommand('Add to This Project');
  await button(dialog('its plugins could not be found'), 'Add').click();
  await toast(/One step is left.*import frameStats.*plugins: \[frameStats\(\)\]/).waitFor();
  assert.equal((await workbench.cursor()).file, 'vite.config.js');
  assert.equal(await toast('is added').count(), 0);
});

test('a bare page is offered Run a Page, and the user can correct the kind of project or browse to another', async (t) => {
  writeFiles(folder, { 'index.html': '' });
  const elsewhere = writeFiles(await makeScratch(), { 'src/main.c': 'int main(void) {}', Makefile: '' });
  t.after(() => removeScratch(elsewhere));
  await workbench.runCommand('Add to This Project');
  await button(dialog('is a web page'), 'Run a Page').waitFor();
  await button(dialog('is a web page'), 'Choose Another…').click();
  await workbench.answerQuickInput('Another kind');
  await page.getByPlaceholder('What kind of project').waitFor();
  await workbench.answerQuickInput('Rust');
  await button(dialog('has no Cargo.toml'), 'Choose Another…').click();
  await workbench.answerQuickInput('Browse');
  await button(page.locator('.quick-input-widget'), 'OK').waitFor();
  await workbench.answerQuickInput(`${elsewhere}/`);
  await button(dialog('C or C++ project'), 'Add').click();
  await toast('One step is left').waitFor();
  assert.equal((await workbench.cursor()).file, 'README.md');
  assert.ok(existsSync(join(elsewhere, 'frame-stats-sdk/frame_stats.h')));
});
