import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import * as vscode from 'vscode';
import { forLabel } from '../escape';
import { workspaceProjects } from './chooseProject';
import type { Runner } from './run';

/** Plays a Godot project of the workspace with its scripts profiled. Gives false if the user cancels. */
export async function runInGodot(runner: Runner): Promise<boolean> {
  if (!vscode.workspace.isTrusted) throw new Error('Trust this workspace to run a game from it.');
  const folder = await chooseGodotProject();
  const program = folder && (configuredGodot() ?? godotOnPath() ?? (await askForGodot()));
  if (!folder || !program) return false;
  await runner.start(['--', executableOf(program), '--path', folder], folder);
  return true;
}

async function chooseGodotProject(): Promise<string | undefined> {
  const projects = await workspaceProjects();
  const folders = projects.filter(({ kind }) => kind === 'godot').map(({ folder }) => folder);
  if (folders.length === 0)
    throw new Error('No Godot project was found. Open the folder that has its project.godot.');
  if (folders.length === 1) return folders[0];
  const items = folders.map((folder) => ({
    folder,
    label: forLabel(vscode.workspace.asRelativePath(folder)),
  }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Which project is the game?' }))?.folder;
}

/** Many users have told the godot-tools extension already. Its default is a bare name, which may be on no path. */
function configuredGodot(): string | undefined {
  const own = vscode.workspace.getConfiguration('frameStats').get<string>('godotPath');
  const shared = vscode.workspace.getConfiguration('godotTools').get<string>('editorPath.godot4');
  return own || (shared && existsSync(shared) ? shared : undefined);
}

function godotOnPath(): string | undefined {
  const names = process.platform === 'win32' ? ['godot.exe', 'godot4.exe'] : ['godot4', 'godot'];
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

async function askForGodot(): Promise<string | undefined> {
  const chosen = await vscode.window.showOpenDialog({ title: "Where is Godot's program?", openLabel: 'Run' });
  const path = chosen?.[0].fsPath;
  if (path) await vscode.workspace.getConfiguration('frameStats').update('godotPath', path, true);
  return path;
}

/** On macOS, a user knows Godot as the folder that holds it. */
function executableOf(program: string): string {
  return program.endsWith('.app') ? join(program, 'Contents', 'MacOS', 'Godot') : program;
}
