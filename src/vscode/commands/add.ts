import { once } from 'node:events';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import spawn from 'cross-spawn';
import * as vscode from 'vscode';
import { printable } from '../../../protocol/printable';
import { applyPlan, describePlan, planFor, sdkFolder } from '../../setup/plan';
import { findProjects, kindNames, type Project } from '../../setup/projects';
import { forLabel, forMessage } from '../escape';
import { withProgress } from '../failures';
import { workspacePaths } from '../workspace';

/** Installs the SDK that the extension carries, after showing what that will change. */
export async function addToProject(extensionUri: vscode.Uri, log: vscode.LogOutputChannel): Promise<void> {
  if (!vscode.workspace.isTrusted)
    throw new Error('Trust this workspace first: adding the SDK runs its installer.');
  const project = await chooseProject();
  if (!project) return;
  const { kind, folder } = project;
  const plan = await planFor(project, join(extensionUri.fsPath, 'dist', 'sdk'));
  const unsaved = plan.changes.find(({ path }) => isUnsaved(join(folder, path)));
  if (unsaved) throw new Error(`Save ${unsaved.path} first.`);

  if (plan.changes.length > 0) {
    const question = `Add Frame Stats to the ${kindNames[kind]} project ${printable(basename(folder))}?`;
    const detail = describePlan(plan).join('\n\n');
    if (!(await vscode.window.showInformationMessage(question, { modal: true, detail }, 'Add'))) return;
    await applyPlan(plan, folder);
    if (plan.install) await install(plan.install, folder, log);
  }
  const outcome = plan.changes.length > 0 ? 'Frame Stats is added.' : 'This project has Frame Stats already.';
  const next = {
    vite: 'Start the dev server, and open the game.',
    godot: 'Reload the project, and play it.',
  };
  if ((kind === 'vite' && !plan.leftOver) || kind === 'godot')
    return void vscode.window.showInformationMessage(`${outcome} ${next[kind]}`);
  await vscode.window.showTextDocument(vscode.Uri.file(join(folder, sdkFolder, 'README.md')));
  void vscode.window.showInformationMessage(forMessage(`${outcome} ${plan.leftOver ?? 'One step is left.'}`));
}

async function chooseProject(): Promise<Project | undefined> {
  const projects = (await Promise.all(workspacePaths().map(findProjects))).flat();
  if (projects.length === 0) {
    throw new Error(
      'No project was found. Open the folder that has its package.json, Cargo.toml, project.godot or C sources.',
    );
  }
  if (projects.length === 1) return projects[0];
  const items = projects.map((project) => ({
    project,
    label: forLabel(basename(project.folder)),
    description: forLabel(`${kindNames[project.kind]}, ${vscode.workspace.asRelativePath(project.folder)}`),
  }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Which project is the game?' }))?.project;
}

function isUnsaved(path: string): boolean {
  const { fsPath } = vscode.Uri.file(path);
  return vscode.workspace.textDocuments.some(({ uri, isDirty }) => isDirty && uri.fsPath === fsPath);
}

async function install(
  [program, ...args]: string[],
  cwd: string,
  log: vscode.LogOutputChannel,
): Promise<void> {
  const command = [program, ...args].join(' ');
  const code = await withProgress(`Running ${command}`, async (signal) => {
    const child = spawn(program, args, { cwd, signal, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
    for (const output of [child.stdout, child.stderr])
      if (output) createInterface(output).on('line', (line) => log.info(printable(line)));
    return once(child, 'close').then(
      ([code]) => code as unknown,
      (error: Error) => log.error(error.message),
    );
  });
  if (code === 0) return;
  log.show(true);
  throw new Error(
    `The files are written, but ${command} did not finish: the log says why. Run it in a terminal.`,
  );
}
