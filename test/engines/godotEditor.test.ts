import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { packageExtension } from '../../scripts/lib/release.mjs';
import { ensureChromium } from '../../scripts/vscode/chromium.mjs';
import { godot, godotProject, scriptedGame } from '../support/godot';
import { openTab } from '../support/panel';
import { openWorkbench } from '../support/workbench';

test('Run in Godot plays a project that has no addon, and a click on its hitch opens the function', async (t) => {
  await Promise.all([packageExtension(), ensureChromium()]);
  const { folder } = await godotProject(t, scriptedGame);
  const godotPath = join(folder, '..', 'my engine');
  await writeFile(godotPath, `#!/bin/sh\nHOME="$PWD/.." exec '${godot}' --headless "$@"\n`, { mode: 0o755 });
  // The project's own port is any, so the editor can only be watching the stream that has the profile.
  const workbench = await openWorkbench({ folder, settings: { 'frameStats.godotPath': godotPath } });
  try {
    await workbench.runCommand('Run in Godot');
    await openTab(workbench.panel(), 'Hitches');
    await workbench.panel().locator('.causes tbody tr', { hasText: 'save_game' }).click();
    const line =
      readFileSync(scriptedGame, 'utf8')
        .split('\n')
        .findIndex((text) => text.endsWith('# save_game')) + 1;
    assert.deepEqual(await workbench.cursor(), { file: 'game.gd', line });
  } finally {
    await workbench.close();
  }
});
