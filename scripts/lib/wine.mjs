// Runs Windows programs on Linux, for tests.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { run } from './commands.mjs';
import { ensureCommand } from './debian.mjs';
import { cacheDir } from './paths.mjs';

/**
 * Starts a Windows 10 that lives in .cache, installing Wine if need be. Run a program as `wine PROGRAM`, with `env`
 * added to its environment. `stop` ends all that still runs in it.
 * @param {string} name Each name has a prefix and a server of its own.
 */
export async function startWine(name) {
  const wine = await ensureCommand('wine', ['wine', 'wine64']);
  const env = {
    WINEPREFIX: join(cacheDir, 'wine', name),
    WINEDEBUG: '-all',
    // Or a new prefix would ask to download Mono and Gecko, and add to the desktop's menus.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  };
  /** @type {import('node:child_process').SpawnOptions} */
  const inPrefix = { env: { ...process.env, ...env }, stdio: 'ignore' };
  await mkdir(env.WINEPREFIX, { recursive: true });
  // The server takes seconds to start, so it stays up between programs. If it is never stopped, it ends by itself.
  await run('wineserver', ['--persistent=120'], inPrefix);
  await run(wine, ['winecfg', '-v', 'win10'], inPrefix);
  return { wine, env, stop: () => run('wineserver', ['--kill'], inPrefix) };
}

/** Where Wine shows a path of this machine. */
export function windowsPath(path) {
  return `Z:${path.replaceAll('/', '\\')}`;
}
