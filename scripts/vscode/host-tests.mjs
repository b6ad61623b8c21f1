import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { join } from 'node:path';
import { createTempDir } from '../lib/cleanup.mjs';
import { requestedVscode } from './choice.mjs';
import { ensureChromium } from './chromium.mjs';

/**
 * Runs a CommonJS suite, which exports `run()`, inside an extension host that has an empty folder open.
 * @param {string} extensionDir
 * @param {string} suitePath
 */
export async function runHostTests(extensionDir, suitePath) {
  const { executable, args } = (await desktopVscode()) ?? (await embeddedVscode());
  const workspace = createTempDir('workspace');
  const profile = createTempDir('profile');
  try {
    await runTests({
      vscodeExecutablePath: executable,
      extensionDevelopmentPath: quoted(extensionDir),
      extensionTestsPath: quoted(suitePath),
      launchArgs: [
        ...args,
        quoted(workspace.path),
        `--user-data-dir=${quoted(profile.path)}`,
        `--extensions-dir=${quoted(join(profile.path, 'extensions'))}`,
      ],
    });
  } finally {
    workspace.remove();
    profile.remove();
  }
}

async function desktopVscode() {
  const requested = requestedVscode();
  if (requested === 'embedded' || (requested === undefined && !canShowWindows())) return undefined;
  try {
    return { executable: await downloadAndUnzipVSCode(), args: [] };
  } catch (error) {
    if (requested === 'desktop') throw error;
    console.warn(`Desktop VS Code could not be downloaded (${error.message}). Using the embedded one.`);
    return undefined;
  }
}

async function embeddedVscode() {
  await ensureChromium();
  return { executable: process.execPath, args: [quoted(join(import.meta.dirname, 'launcher.mjs'))] };
}

function canShowWindows() {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** On Windows `runTests` hands its arguments to a shell as they are, which would split a path at a space. */
function quoted(path) {
  return process.platform === 'win32' ? `"${path}"` : path;
}
