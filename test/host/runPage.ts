import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { freePort } from '../support/relay';
import { command, extension, folder, setDuring } from './extension';
import { test, until } from './harness';

test('Run a Page shows a file of the workspace live, and another page takes its place', async (t) => {
  const { live } = extension.exports;
  const writePage = (title) => {
    const draw = `document.querySelector('canvas').getContext('2d').fillRect(0, 0, 9, 9); requestAnimationFrame(draw);`;
    const path = join(folder, `${title}.html`);
    writeFileSync(
      path,
      `<title>${title}</title><canvas></canvas><script>(function draw() { ${draw} })();</script>`,
    );
    return vscode.Uri.file(path);
  };
  await setDuring(t, 'port', await freePort());
  t.after(async () => {
    // A page that cannot be loaded ends the last run, and starts no browser.
    await command('runPage', 'no such page');
    await until(() => !live.game);
    await vscode.commands.executeCommand('workbench.action.closeAllEditors');
    await command('reset');
  });
  for (const title of ['first page', 'second page']) {
    await command('runPage', writePage(title));
    await until(() => live.game?.hello.name === title && live.session.timeline.length > 10);
  }
  assert.equal(live.session.hello.root, folder);
});
