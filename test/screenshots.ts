// Takes the pictures of the docs from the example game, in a real VS Code.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { untilFigures } from './support/panel';
import { rootDir } from './support/sdkGame';
import { openWorkbench } from './support/workbench';

const workbench = await openWorkbench({
  folder: join(rootDir, 'examples/node'),
  viewport: { width: 1440, height: 780 },
  settings: {
    'workbench.colorTheme': 'Default Dark Modern',
    'editor.minimap.enabled': false,
    'breadcrumbs.enabled': false,
    'editor.fontSize': 12,
  },
});
const panel = workbench.panel();
const shoot = (name) => workbench.page.screenshot({ path: join(rootDir, 'docs/images', name) });
await workbench.runCommand('View: Toggle Primary Side Bar Visibility');
await workbench.runCommand('Show Frame Stats');
await panel.getByText('Looking for a game').first().waitFor();
const game = spawn(process.execPath, [join(rootDir, 'dist/demo/game.mjs')]);
try {
  await untilFigures(panel, { frames: /, 0:0[2-9] to / });
  await shoot('panel.png');

  await panel.locator('.causes .row', { hasText: 'rebuildNavMesh' }).click();
  await workbench.cursor();
  await workbench.page
    .locator('.view-line [class*=TextEditorDecorationType]')
    .first()
    .waitFor({ state: 'attached' });
  await workbench.page.mouse.move(0, 0);
  await shoot('cause.png');
} finally {
  game.kill();
  await workbench.close();
}
