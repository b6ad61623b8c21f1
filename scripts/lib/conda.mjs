// Programs that Debian lacks, from conda-forge. Each is installed in a folder of .cache.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findOnPath, outputOf } from './commands.mjs';
import { cacheDir } from './paths.mjs';

/**
 * Gives the path of `program` in the package `spec`.
 * @param {string} spec Such as `nodejs=20`.
 * @param {string} program Such as `bin/actionlint`.
 * @param {string} [platform] Such as `win-64`, if not this machine's.
 */
export async function ensureFromConda(spec, program, platform) {
  const dir = join(cacheDir, 'conda', [spec.replace('=', '-'), platform].filter(Boolean).join('-'));
  if (existsSync(join(dir, program))) return join(dir, program);
  if (!findOnPath('micromamba')) throw new Error(`This test needs micromamba on the path, to fetch ${spec}.`);
  console.log(`Fetching ${spec} from conda-forge…`);
  const flags = ['--yes', '--prefix', dir, '--override-channels', '--channel', 'conda-forge'];
  await outputOf('micromamba', ['create', ...flags, ...(platform ? ['--platform', platform] : []), spec]);
  return join(dir, program);
}
