// Programs that tests need, from Debian's packages.
import { findOnPath, run } from './commands.mjs';

const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };

let installing = Promise.resolve();

export function canUseApt() {
  return process.getuid?.() === 0 && findOnPath('apt-get') !== undefined;
}

/** @param {string[]} packages */
export async function aptInstall(packages) {
  const patient = ['-qq', '-o', 'DPkg::Lock::Timeout=300'];
  await run('apt-get', ['update', ...patient], { env });
  await run('apt-get', ['install', ...patient, '--yes', '--no-install-recommends', ...packages], { env });
}

/**
 * Gives the path of a command, installing `packages` if it is not on the path.
 * @param {string} command
 * @param {string[]} packages
 */
export async function ensureCommand(command, packages) {
  // Only one apt-get can run at a time.
  installing = installing
    .catch(() => {})
    .then(() => !findOnPath(command) && canUseApt() && aptInstall(packages));
  await installing;
  const path = findOnPath(command);
  if (path) return path;
  throw new Error(`This test needs ${command}. On Debian: apt-get install ${packages.join(' ')}`);
}
