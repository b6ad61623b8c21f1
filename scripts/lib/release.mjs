import { mkdir } from 'node:fs/promises';
import { outputOf, run } from './commands.mjs';
import { releaseDir, rootDir, sdkDir, vsixPath } from './paths.mjs';

export function build() {
  return run(process.execPath, ['esbuild.mjs']);
}

export async function packageExtension() {
  // Loading vsce takes a second, which a run of the unit tests should not pay.
  const { createVSIX } = await import('@vscode/vsce');
  await mkdir(releaseDir, { recursive: true });
  await createVSIX({
    cwd: rootDir,
    packagePath: vsixPath,
    readmePath: 'docs/listing.md',
    dependencies: false,
    allowMissingRepository: true,
    // With no repository there is no address to resolve a relative link against.
    rewriteRelativeLinks: false,
  });
}

export async function packageSdk() {
  await mkdir(releaseDir, { recursive: true });
  await outputOf('npm', ['pack', '--pack-destination', releaseDir], { cwd: sdkDir });
}
