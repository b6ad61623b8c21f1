// Takes the pictures of the docs from the example game, in a real VS Code.
import { spawn } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import { openTab, untilFigures } from './support/panel';
import { rootDir } from './support/sdkGame';
import { openWorkbench } from './support/workbench';

const game = spawn(process.execPath, [join(rootDir, 'dist/demo/game.mjs')]);
// VS Code is drawn in software here, and must not take the game's core.
setPriority(constants.priority.PRIORITY_LOW);
const workbench = await openWorkbench({
  folder: join(rootDir, 'examples/node'),
  viewport: { width: 1280, height: 800 },
  settings: {
    'workbench.colorTheme': 'Default Dark Modern',
    'editor.minimap.enabled': false,
    'breadcrumbs.enabled': false,
    'editor.fontSize': 12,
    'frameStats.showOnStart': false,
  },
});
const { page } = workbench;
const panel = workbench.panel();
const shoot = (name) => page.screenshot({ path: join(rootDir, 'docs/images', name) });
await workbench.runCommand('View: Toggle Primary Side Bar Visibility');
await workbench.runCommand('Show Frame Stats in an Editor');

async function shootBesideLine(link, name) {
  await link.click();
  await workbench.cursor();
  await page
    .locator('.view-line [class*=TextEditorDecorationType], .codelens-decoration')
    .first()
    .waitFor({ state: 'attached' });
  await page.mouse.move(0, 0);
  await shoot(name);
}

try {
  await openTab(panel, 'Hitches');
  await untilFigures(panel, { frames: /to 0:[2-5]\d/ });
  await shoot('panel.png');

  await workbench.runCommand('Show Frame Stats in the Panel');
  await page.locator('.tab', { hasText: 'Frame Stats' }).waitFor({ state: 'detached' });
  await shootBesideLine(panel.locator('.causes tbody tr', { hasText: 'rebuildNavMesh' }), 'cause.png');

  await panel.getByRole('button', { name: 'Resume' }).click();

  // With this many ants, the game misses its budget in every frame.
  await openTab(panel, 'Controls');
  await panel.getByRole('slider', { name: 'colony/ants' }).fill('2500');
  await untilFigures(panel, { frames: /to 1:/ });
  await openTab(panel, 'Profile');
  await shootBesideLine(panel.locator('.headline .link').first(), 'profile.png');
} finally {
  game.kill();
  await workbench.close();
}
