import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { ensureCommand } from '../../scripts/lib/debian.mjs';
import { buildRust, runProgram } from '../support/native';
import { openTab } from '../support/panel';
import { rootDir } from '../support/sdkGame';
import { openWorkbench } from '../support/workbench';

await ensureCommand('llvm-symbolizer', ['llvm']);
const program = await buildRust('examples/rust', 'frame-stats-example');
const folder = join(rootDir, 'examples/rust');
const workbench = await openWorkbench({ folder });
after(() => workbench.close());

test("a click on the cause of a Rust game's hitch opens its line", async (t) => {
  await workbench.runCommand('Show Frame Stats in the Panel');
  await workbench.statusItem('No game').waitFor();
  runProgram(t, [program]);
  await openTab(workbench.panel(), 'Hitches');
  await workbench
    .panel()
    .locator('.causes tbody tr', { hasText: /(ridge|generate_terrain).*\.rs:\d+/ })
    .click();
  const { file, line } = await workbench.cursor();
  const above = readFileSync(join(folder, 'src', file), 'utf8')
    .split('\n')
    .slice(0, line);
  assert.match(
    above.findLast((text) => /\bfn /.test(text)),
    /fn (ridge|generate_terrain)/,
  );
});
