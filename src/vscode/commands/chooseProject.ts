import { basename } from 'node:path';
import * as vscode from 'vscode';
import { findProjects, kindNames, type Project, type ProjectKind } from '../../setup/projects';
import { forLabel } from '../escape';
import { workspacePaths } from '../workspace';

export async function workspaceProjects(): Promise<Project[]> {
  return (await Promise.all(workspacePaths().map(findProjects))).flat();
}

/** Offers the projects that were found, each as another kind too, and any other folder. Undefined on a cancel. */
export async function chooseProject(found: Project[], last?: Project): Promise<Project | undefined> {
  const items: (vscode.QuickPickItem & { choose(): Promise<Project | undefined> })[] = found.map(
    (project) => ({
      label: forLabel(basename(project.folder)),
      description: forLabel(`${kindNames[project.kind]}, ${vscode.workspace.asRelativePath(project.folder)}`),
      choose: async () => project,
    }),
  );
  if (last) {
    const description = forLabel(basename(last.folder));
    items.push({ label: 'Another kind of project…', description, choose: () => chooseKind(last.folder) });
  }
  items.push({ label: 'Browse…', choose: browse });
  const placeHolder =
    found.length > 0 ? 'Which project is the game?' : "No project was found. Browse to the game's folder.";
  return (await vscode.window.showQuickPick(items, { placeHolder }))?.choose();
}

async function browse(): Promise<Project | undefined> {
  const chosen = await vscode.window.showOpenDialog({
    title: "The game's folder",
    defaultUri: vscode.workspace.workspaceFolders?.[0].uri,
    canSelectFiles: false,
    canSelectFolders: true,
  });
  const folder = chosen?.[0].fsPath.replace(/(?<=[^:\\/])[\\/]$/, '');
  if (!folder) return undefined;
  return (await findProjects(folder)).find((project) => project.folder === folder) ?? chooseKind(folder);
}

async function chooseKind(folder: string): Promise<Project | undefined> {
  const items = Object.entries(kindNames).map(([kind, label]) => ({
    label,
    project: { kind: kind as ProjectKind, folder },
  }));
  const placeHolder = forLabel(`What kind of project is ${basename(folder)}?`);
  return (await vscode.window.showQuickPick(items, { placeHolder }))?.project;
}
