import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** The scripts of `sdk/godot`, by their paths in it. The build puts them here. */
declare const GODOT_SCRIPTS: Record<string, string>;

export interface Launcher {
  /** For Godot's `--script`. */
  scriptPath: string;
  remove(): Promise<void>;
}

/** Writes the addon, and a main loop that loads it, to a temporary folder, for a project that lacks the addon. */
export async function writeLauncher(): Promise<Launcher> {
  const folder = await mkdtemp(join(tmpdir(), 'frame-stats-godot-'));
  for (const [path, text] of Object.entries(GODOT_SCRIPTS)) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), text);
  }
  return {
    scriptPath: join(folder, 'launcher', 'main_loop.gd').replaceAll('\\', '/'),
    remove: () => rm(folder, { recursive: true, force: true }),
  };
}
