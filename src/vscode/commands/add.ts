import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import { printable } from '../../../protocol/printable';
import { applyPlan } from '../../setup/apply';
import { type ConfigLeftOver, planFor, type SdkKind, type SetupPlan } from '../../setup/plan';
import { describePlan } from '../../setup/preview';
import { kindNames, type Project, sdkFolder } from '../../setup/projects';
import { forMessage } from '../escape';
import { messageOf } from '../failures';
import { chooseProject, workspaceProjects } from './chooseProject';
import { runInstaller } from './install';

const chooseAnother = 'Choose Another…';

/** How a step ended: with nothing more to ask, or with the user's wish for another project or kind. */
type Answer = typeof chooseAnother | undefined;

let underWay: Promise<void> | undefined;

/** Installs the SDK that the extension carries, after showing what that will change. A second call joins the first. */
export function addToProject(extensionUri: vscode.Uri, log: vscode.LogOutputChannel): Promise<void> {
  const carried = join(extensionUri.fsPath, 'dist', 'sdk');
  return (underWay ??= chooseAndAdd(carried, log).finally(() => (underWay = undefined)));
}

async function chooseAndAdd(carried: string, log: vscode.LogOutputChannel): Promise<void> {
  if (!vscode.workspace.isTrusted)
    throw new Error('Trust this workspace first: adding the SDK runs its installer.');
  const found = await workspaceProjects();
  let project: Project | undefined = found.length === 1 ? found[0] : await chooseProject(found);
  while (project) {
    const { kind, folder } = project;
    const answer = kind === 'page' ? await offerToRun(folder) : await offerSdk(kind, folder, carried, log);
    project = answer && (await chooseProject(found, project));
  }
}

async function offerToRun(folder: string): Promise<Answer> {
  const question = `${printable(basename(folder))} is a web page, which needs no SDK. Run it now?`;
  const answer = await ask(
    question,
    'Run a Page opens the game in a browser, and measures it there.',
    'Run a Page',
  );
  if (answer !== 'Run a Page') return answer;
  // A page with a package.json may need its own dev server, so the command asks for the address.
  const page = join(folder, 'index.html');
  const isBare = existsSync(page) && !existsSync(join(folder, 'package.json'));
  await vscode.commands.executeCommand('frameStats.runPage', isBare ? vscode.Uri.file(page) : undefined);
  return undefined;
}

async function offerSdk(
  kind: SdkKind,
  folder: string,
  carried: string,
  log: vscode.LogOutputChannel,
): Promise<Answer> {
  const title = `the ${kindNames[kind]} project ${printable(basename(folder))}`;
  let plan: SetupPlan;
  try {
    plan = await planFor(kind, folder, carried);
  } catch (fault) {
    return ask<never>(`Frame Stats cannot be added to ${title}.`, printable(messageOf(fault)));
  }
  if (plan.changes.length === 0 && !plan.installer) {
    const answer = await ask(
      `The SDK is in ${title} already.`,
      'Nothing needs to be copied.',
      'Show the Next Step',
    );
    if (answer !== 'Show the Next Step') return answer;
  } else {
    const answer = await ask(`Add Frame Stats to ${title}?`, describePlan(plan).join('\n\n'), 'Add');
    if (answer !== 'Add') return answer;
    await carryOut(plan, folder, log);
  }
  await showNextStep(kind, folder, plan.leftOver);
  return undefined;
}

function ask<Action extends string>(message: string, detail: string, ...actions: Action[]) {
  return vscode.window.showInformationMessage<Action | typeof chooseAnother>(
    message,
    { modal: true, detail },
    ...actions,
    chooseAnother,
  );
}

async function carryOut(plan: SetupPlan, folder: string, log: vscode.LogOutputChannel): Promise<void> {
  const unsaved = plan.changes.find(({ path }) => isUnsaved(join(folder, path)));
  if (unsaved) throw new Error(`Save ${unsaved.path} first.`);
  try {
    await applyPlan(plan, folder, (command) => runInstaller(command, folder, log));
  } catch (fault) {
    const outcome = "Frame Stats was not added, and the project's files are as they were.";
    if (!(fault instanceof vscode.CancellationError))
      throw new Error(`${messageOf(fault)} ${outcome}`, { cause: fault });
    void vscode.window.showInformationMessage(outcome);
    throw fault;
  }
}

/** Says "added" only if the game will appear with no further change. */
async function showNextStep(kind: SdkKind, folder: string, leftOver: ConfigLeftOver[]): Promise<void> {
  const open = (...path: string[]) =>
    vscode.window.showTextDocument(vscode.Uri.file(join(folder, ...path)), { preview: false });
  const tell = (message: string) => void vscode.window.showInformationMessage(message);
  for (const { path, lines } of leftOver) {
    await open(path);
    const message = `One step is left. In ${path}, put "${lines[0]}" at the top, and "${lines[1]}" in the config, beside any plugins of your own.`;
    void vscode.window
      .showWarningMessage(forMessage(message), 'Copy the Lines')
      .then((answer) => answer && vscode.env.clipboard.writeText(lines.join('\n')));
  }
  if (leftOver.length > 0) return;
  if (kind === 'vite') return tell('Frame Stats is added. Start the dev server, and open the game.');
  if (kind === 'godot') return tell('Frame Stats is added. Reload the project in Godot, and play it.');
  await open(sdkFolder, 'README.md');
  tell('One step is left: the game will appear once it has these lines.');
}

function isUnsaved(path: string): boolean {
  const { fsPath } = vscode.Uri.file(path);
  return vscode.workspace.textDocuments.some(({ uri, isDirty }) => isDirty && uri.fsPath === fsPath);
}
