/** Reads a command that starts Godot. */
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { projectFileName } from './project';

export interface GodotCommand {
  /** Godot's program, after any wrapper and the wrapper's own words. */
  start: string[];
  /** Godot's options, and then the game's own. */
  rest: string[];
  /** The text of `project.godot`. Absent for an exported game. */
  projectText?: string;
  hasOwnDebugger: boolean;
  hasOwnScript: boolean;
}

/** Such as `godot4`, `Godot_v4.3-stable_win64.exe`, `godot.linuxbsd.editor.x86_64` and Flatpak's name. */
const godotName = /^(godot([-_]?v?\d.*|[-_]mono.*|\..*)?|org\.godotengine\.godot\w*)$/i;
/** Programs that run the command which follows their own words. */
const wrapperName = /^(xvfb-run|env|nice|taskset|timeout|flatpak|prime-run|mangohud|gamemoderun|wine(64)?)$/;
/** With any of these, Godot runs no game. */
const toolOption = /^(-[ehp]|--(editor|project-manager|help|version|import|check-only|doctool|export-.*))$/;

/** Undefined unless the command has Godot run a game. */
export function readGodotCommand(command: readonly string[]): GodotCommand | undefined {
  const isWrapped = wrapperName.test(basename(command[0]));
  const namedAt = command.findIndex((word, at) => (at === 0 || isWrapped) && godotName.test(basename(word)));
  // A program of any other name is Godot if --path gives it a project.
  if (namedAt < 0 && (isWrapped || command[1] !== '--path')) return undefined;
  const optionsAt = Math.max(namedAt, 0) + 1;
  const rest = command.slice(optionsAt);
  const gameWordsAt = rest.findIndex((word) => word === '--' || word === '++');
  const options = gameWordsAt < 0 ? rest : rest.slice(0, gameWordsAt);
  const projectPath = join(projectFolder(options), projectFileName);
  const projectText = existsSync(projectPath) ? readFileSync(projectPath, 'utf8') : undefined;
  if (options.some((word) => toolOption.test(word)) || (namedAt < 0 && projectText === undefined))
    return undefined;
  const has = (...names: string[]) => options.some((word) => names.includes(word));
  return {
    start: command.slice(0, optionsAt),
    rest,
    projectText,
    hasOwnDebugger: has('-d', '--debug', '--remote-debug'),
    hasOwnScript: has('-s', '--script', '--main-loop'),
  };
}

function projectFolder(options: string[]): string {
  const pathAt = options.indexOf('--path');
  if (pathAt >= 0) return options[pathAt + 1] ?? '.';
  return dirname(options.find((word) => basename(word) === projectFileName) ?? projectFileName);
}
