import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const rootDir = resolve(import.meta.dirname, '..', '..');
export const sdkDir = join(rootDir, 'sdk');
export const cacheDir = join(rootDir, '.cache');
export const releaseDir = join(rootDir, 'release');

export const headerPath = join(sdkDir, 'c', 'frame_stats.h');
export const addonZipPath = join(releaseDir, `${nameAndVersion(sdkDir)}-godot.zip`);
export const vsixPath = join(releaseDir, `${nameAndVersion(rootDir)}.vsix`);
export const tarballPath = join(releaseDir, `${nameAndVersion(sdkDir)}.tgz`);

function nameAndVersion(packageDir) {
  const { name, version } = JSON.parse(readFileSync(join(packageDir, 'package.json'), 'utf8'));
  return `${name}-${version}`;
}
