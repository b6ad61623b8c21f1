import { cp, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { outputOf } from '../lib/commands.mjs';
import { sdkDir } from '../lib/paths.mjs';

const copied = ['LICENSE', 'c/frame_stats.h', 'rust/Cargo.toml', 'rust/build.rs', 'rust/src', 'godot/addons'];

/** Writes what "Add to This Project" installs, so that it needs no registry. */
export async function writeCarriedSdk(folder) {
  await mkdir(folder, { recursive: true });
  await outputOf('npm', ['pack', '--pack-destination', folder], { cwd: sdkDir });
  for (const path of copied) await cp(join(sdkDir, path), join(folder, path), { recursive: true });
}
