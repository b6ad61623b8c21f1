// The npm package code-server holds a whole VS Code server and web workbench, so a machine that can reach
// only an npm registry can still run the real editor.
import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { extract } from 'tar';
import { createTempDir } from '../lib/cleanup.mjs';
import { outputOf } from '../lib/commands.mjs';
import { cacheDir } from '../lib/paths.mjs';

/** @typedef {'standard' | 'newest'} Release */

const releases = {
  standard: { codeServer: '4.100.3' },
  newest: { codeServer: '4.139.1', node: '24' },
};

/**
 * Gives the embedded VS Code's entry point and a Node that can run it, fetching them on first use.
 * @param {Release} release
 */
export async function installVscode(release) {
  const { codeServer, node } = releases[release];
  const vscodeDir = await cached(`code-server-${codeServer}`, (dir) => fetchVscode(codeServer, dir));
  return {
    serverPath: join(vscodeDir, 'out', 'server-main.js'),
    nodePath: node ? await installNode(node) : process.execPath,
  };
}

/** Gives the path of another version of Node, fetching it on first use. */
export async function installNode(version) {
  const nodeDir = await cached(`node-${version}`, async (dir) => {
    await writeFile(join(dir, 'package.json'), JSON.stringify({ dependencies: { node: version } }));
    // The package's install script is what fetches the binary for this platform.
    await npmInstall(dir, '--ignore-scripts=false');
  });
  return join(nodeDir, 'node_modules', 'node', 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
}

async function fetchVscode(version, dir) {
  // Without a manifest here, npm would take the repository above for the current project.
  await writeFile(join(dir, 'package.json'), '{}');
  await outputOf('npm', ['pack', `code-server@${version}`, '--silent'], { cwd: dir });
  const tarball = join(dir, `code-server-${version}.tgz`);
  await extract({ file: tarball, cwd: dir, strip: 3 }, ['package/lib/vscode']);
  await rm(tarball);
  // The scripts compile native modules that only the terminal and the log files need.
  await npmInstall(dir, '--ignore-scripts');
  await npmInstall(join(dir, 'extensions'), '--ignore-scripts');
}

function npmInstall(dir, flag) {
  return outputOf('npm', ['install', '--omit=dev', '--no-audit', '--no-fund', flag], { cwd: dir });
}

/** Fills a folder under another name and then renames it, so that a half-made one is never used. */
async function cached(name, fill) {
  const dir = join(cacheDir, name);
  if (existsSync(dir)) return dir;

  console.log(`Fetching ${name} into .cache, once…`);
  await mkdir(cacheDir, { recursive: true });
  const partial = createTempDir('partial', cacheDir);
  try {
    await fill(partial.path);
    await rename(partial.path, dir);
  } catch (error) {
    const anotherRunFinishedFirst = existsSync(dir);
    if (!anotherRunFinishedFirst) throw error;
  } finally {
    partial.remove();
  }
  return dir;
}
