import { createWriteStream } from 'node:fs';
import { copyFile, mkdir, readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { outputOf, run } from './commands.mjs';
import { addonZipPath, headerPath, releaseDir, rootDir, sdkDir, vsixPath } from './paths.mjs';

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

/** Gives the copy's path. */
export async function packageHeader() {
  const path = join(releaseDir, basename(headerPath));
  await mkdir(releaseDir, { recursive: true });
  await copyFile(headerPath, path);
  return path;
}

/** It unzips into the root of a Godot project. */
export async function packageAddon() {
  const { ZipFile } = await import('yazl');
  const zip = new ZipFile();
  const addon = 'addons/frame_stats';
  const folder = join(sdkDir, 'godot', addon);
  for (const name of await readdir(folder)) zip.addFile(join(folder, name), `${addon}/${name}`);
  zip.addFile(join(sdkDir, 'LICENSE'), `${addon}/LICENSE`);
  zip.end();
  await mkdir(releaseDir, { recursive: true });
  await pipeline(zip.outputStream, createWriteStream(addonZipPath));
}
