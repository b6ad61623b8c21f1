// A fresh clone has no node_modules, so this file and its imports may use only Node's built-in modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootDir } from './paths.mjs';

/**
 * Installs the dependencies if need be, then runs a script's body, which imports the rest dynamically.
 * @param {() => Promise<void>} body
 */
export async function runScript(body) {
  try {
    if (!dependenciesAreCurrent()) installDependencies();
    await body();
  } catch (error) {
    console.error(error.message);
    process.exit(1);
  }
}

function dependenciesAreCurrent() {
  const installedLock = join(rootDir, 'node_modules', '.package-lock.json');
  if (!existsSync(installedLock)) return false;
  const installed = lockedPackages(installedLock);
  return Object.entries(lockedPackages(join(rootDir, 'package-lock.json')))
    .filter(([path, { optional }]) => path.startsWith('node_modules/') && !optional)
    .every(([path, { version }]) => path in installed && installed[path].version === version);
}

function lockedPackages(lockPath) {
  return JSON.parse(readFileSync(lockPath, 'utf8')).packages;
}

function installDependencies() {
  console.log('Installing dependencies…');
  // On Windows npm is a batch file, which only a shell can start.
  const { status } = spawnSync('npm ci --include=dev --no-audit --no-fund', {
    cwd: rootDir,
    stdio: 'inherit',
    shell: true,
  });
  if (status !== 0) throw new Error('`npm ci` failed. Mend what it reports above, then try again.');
}
