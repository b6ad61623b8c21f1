/** What Frame Stats needs to know of a project's `project.godot`. */

/** The addon calls parts of the renderer and the debugger that came with this version. */
export const oldestGodot = '4.3';

export const projectFileName = 'project.godot';

/** Godot 4 writes this, and Godot 3 a lower number. */
const godot4ConfigVersion = 5;

/** The version of Godot that last saved the project, if that is older than `oldestGodot`. */
export function tooOldVersion(projectText: string): string | undefined {
  if (Number(/^config_version\s*=\s*(\d+)/m.exec(projectText)?.[1]) < godot4ConfigVersion) return '3';
  const version = /^config\/features\s*=.*?"(\d+\.\d+)"/m.exec(projectText)?.[1];
  return version && version.localeCompare(oldestGodot, 'en', { numeric: true }) < 0 ? version : undefined;
}

/** Whether the addon is an autoload. Godot may name its script by a unique id rather than by its path. */
export function loadsAddon(projectText: string): boolean {
  return /^(FrameStats\s*=|\w+\s*=.*frame_stats\/frame_stats\.gd")/m.test(projectText);
}

export function hasOwnMainLoop(projectText: string): boolean {
  return /^run\/main_loop_type\s*=\s*"(?!SceneTree"|")/m.test(projectText);
}
