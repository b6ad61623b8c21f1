// Sets up projects for the real Godot.
import { cp, mkdir, mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sdkDir } from '../../scripts/lib/paths.mjs';
import { ensureFromSid } from '../../scripts/lib/sid.mjs';
import { withGodotAddon } from '../../src/setup/manifests';
import { fixture } from './native';

export const godot = await ensureFromSid('godot', 'usr/bin/godot');
export const scriptedGame = fixture('godot-games/scripted.gd');

const projectText = `config_version=5
[application]
config/name="scripted"
run/main_scene="res://main.tscn"
run/max_fps=60
run/flush_stdout_on_print=true
[frame_stats]
port=-1
`;

/** A project that plays `script`, until `t` ends. `env` keeps Godot out of the user's home. */
export async function godotProject(t, script, { hasAddon = false } = {}) {
  const home = await realpath(await mkdtemp(join(tmpdir(), 'godot game ')));
  t.after(() => rm(home, { recursive: true }));
  const folder = join(home, 'project');
  await mkdir(folder);
  await cp(fixture('godot/main.tscn'), join(folder, 'main.tscn'));
  await cp(script, join(folder, 'game.gd'));
  await writeFile(join(folder, 'project.godot'), hasAddon ? withGodotAddon(projectText) : projectText);
  if (hasAddon) await cp(join(sdkDir, 'godot/addons'), join(folder, 'addons'), { recursive: true });
  const env = Object.fromEntries(['CONFIG', 'DATA', 'CACHE'].map((kind) => [`XDG_${kind}_HOME`, home]));
  return { folder, env, command: [godot, '--headless', '--path', folder] };
}
