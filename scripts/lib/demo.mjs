import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { requestedVscode } from '../vscode/choice.mjs';
import { startVscodeServer } from '../vscode/server.mjs';
import { startInBackground } from './background.mjs';
import { findOnPath, run } from './commands.mjs';
import { rootDir, vsixPath } from './paths.mjs';
import { build, packageExtension } from './release.mjs';

const gameDir = join(rootDir, 'examples', 'node');
const sourcePath = join(gameDir, 'game.ts');
const gamePath = join(rootDir, 'dist', 'demo', 'game.mjs');

/** Runs the example game beside a VS Code that has the extension, until Ctrl-C. */
export async function startDemo() {
  const desktop = findDesktop();
  await build();
  const where = desktop ? await openDesktop(desktop) : await openEmbedded();
  console.log(`\n${where}\n\nClick a finding in the panel to go to its line. Ctrl-C stops.\n`);
  await keepPlayable([gamePath]);
}

/** Runs a game with Node, and again at each Enter after it has ended. It never returns, so VS Code stays. */
export async function keepPlayable(args) {
  // Input may have ended, as under a task runner, and then nothing else would keep this process alive.
  setInterval(() => {}, 2 ** 31 - 1);
  const input = createInterface({ input: process.stdin });
  for (;;) {
    await startInBackground(process.execPath, args, { cwd: gameDir, stdio: ['ignore', 'inherit', 'inherit'] })
      .ended;
    console.log(
      'The example game has ended. Press Enter to start it again, or run "Frame Stats: Play a Demo".',
    );
    await once(input, 'line');
  }
}

function findDesktop() {
  const requested = requestedVscode();
  if (requested === 'embedded') return undefined;
  const code = findOnPath('code');
  if (!code && requested === 'desktop') {
    throw new Error('`code` is not on the path. Add it, or unset FRAME_STATS_VSCODE.');
  }
  return code;
}

async function openDesktop(code) {
  await run(code, ['--new-window', `--extensionDevelopmentPath=${rootDir}`, gameDir, sourcePath]);
  return 'VS Code is opening in a new window.';
}

async function openEmbedded() {
  await packageExtension();
  const server = await startVscodeServer({ vsixPath });
  return `Open VS Code in a browser:\n\n  ${server.urlOf(gameDir, { openFile: server.remoteUriOf(sourcePath) })}`;
}
