import { randomUUID } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startInBackground } from '../lib/background.mjs';
import { createTempDir } from '../lib/cleanup.mjs';
import { outputOf } from '../lib/commands.mjs';
import { installVscode } from './install.mjs';
import { quietSettings } from './settings.mjs';

const host = '127.0.0.1';

/**
 * Starts the embedded VS Code on a free loopback port, with a profile that goes when it stops.
 * @param {object} [options]
 * @param {import('./install.mjs').Release} [options.release]
 * @param {string} [options.vsixPath] An extension to install first.
 * @param {Record<string, unknown>} [options.settings]
 * @param {boolean} [options.trusted] If false, folders open in Restricted Mode.
 */
export async function startVscodeServer({
  release = 'standard',
  vsixPath,
  settings = {},
  trusted = true,
} = {}) {
  const { nodePath, serverPath } = await installVscode(release);
  const profile = createTempDir('vscode');
  const userDataDir = join(profile.path, 'data');
  const serverArgs = [
    serverPath,
    `--server-data-dir=${profile.path}`,
    `--user-data-dir=${userDataDir}`,
    `--extensions-dir=${join(profile.path, 'extensions')}`,
    '--telemetry-level=off',
  ];
  const env = { ...process.env, EXTENSIONS_GALLERY: '{}' };

  await writeJson(join(userDataDir, 'User', 'settings.json'), quietSettings);
  // An open window watches the machine's settings file, but not the user's.
  const machineSettings = {};
  /** @param {Record<string, unknown>} changes */
  const updateSettings = (changes) =>
    writeJson(join(userDataDir, 'Machine', 'settings.json'), Object.assign(machineSettings, changes));
  await updateSettings(settings);
  if (vsixPath) await outputOf(nodePath, [...serverArgs, '--install-extension', vsixPath], { env });

  // Whoever reaches the server can run code. The token goes in a file, as any user can read a command line.
  const token = randomUUID();
  const tokenPath = join(profile.path, 'token');
  await writeFile(tokenPath, token, { mode: 0o600 });

  const listenArgs = [`--host=${host}`, '--port=0', `--connection-token-file=${tokenPath}`];
  if (trusted) listenArgs.push('--disable-workspace-trust');
  const server = startInBackground(nodePath, [...serverArgs, ...listenArgs], { env, stdio: 'pipe' });
  const authority = `${host}:${await announcedPort(server)}`;
  /** @param {string} path */
  const remoteUriOf = (path) => `vscode-remote://${authority}${pathToFileURL(path).pathname}`;

  return {
    remoteUriOf,
    updateSettings,
    /**
     * The address of a window on `folder`.
     * @param {string} folder
     * @param {Record<string, string>} [payload] What desktop VS Code would take as command-line flags.
     */
    urlOf(folder, payload) {
      const query = new URLSearchParams({
        tkn: token,
        folder: decodeURIComponent(pathToFileURL(folder).pathname),
        ...(payload && { payload: JSON.stringify(Object.entries(payload)) }),
      });
      return `http://${authority}/?${query}`;
    },
    async stop() {
      await server.stop();
      profile.remove();
    },
  };
}

async function writeJson(path, value) {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, JSON.stringify(value, null, 2));
}

function announcedPort({ child, ended }) {
  return new Promise((resolve, reject) => {
    let output = '';
    const read = (chunk) => {
      output += chunk;
      const match = /Web UI available at http:\/\/[^:]+:(\d+)\D/.exec(output);
      if (!match) return;
      // The streams keep flowing, so the server never blocks on a full pipe.
      child.stdout.off('data', read);
      child.stderr.off('data', read);
      resolve(Number(match[1]));
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    ended.then(() => reject(new Error(`VS Code ended before it began to listen:\n${output}`)), reject);
  });
}
