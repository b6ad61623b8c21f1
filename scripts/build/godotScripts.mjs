import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sdkDir } from '../lib/paths.mjs';

/** The `define` that puts Godot's scripts in the command line, for a project that lacks the addon. */
export function godotScripts() {
  const folder = join(sdkDir, 'godot');
  const entries = readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith('.gd'))
    .sort()
    .map((path) => [path.replaceAll('\\', '/'), readFileSync(join(folder, path), 'utf8')]);
  return { GODOT_SCRIPTS: JSON.stringify(Object.fromEntries(entries)) };
}
