import { stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import type { Hello, Site } from '../../../protocol/messages';
import { printable } from '../../../protocol/printable';
import { localPath } from '../../symbols/paths';
import { forLabel } from '../escape';
import { mappingThread } from './mapping';
import { followEdits } from './edits';
import { isInside, workspacePaths } from '../workspace';

const staleMessageMs = 10_000;

/** Shows a site in a text editor, beside the panel's own column if it has one. It is only ever read as text, whatever it names. */
export async function openSite(
  reported: Site,
  hello: Hello,
  extensionUri: vscode.Uri,
  panelColumn?: vscode.ViewColumn,
): Promise<void> {
  const { root } = hello;
  const [[site]] = reported.mapped
    ? [[reported]]
    : await mappingThread.newMapper(root, false).mapStacks([[reported]]);
  const path = await findFile(site.url, root);
  if (!path)
    throw new Error(`Cannot open ${site.url || 'native code'}: there is no such file on this machine.`);
  // The extension holds the demo's source.
  if (!(await isInside(path, [...workspacePaths(), join(extensionUri.fsPath, 'examples')]))) {
    const question = `Open ${printable(basename(path))}? It is outside this workspace.`;
    if (!(await vscode.window.showWarningMessage(question, { modal: true, detail: printable(path) }, 'Open')))
      return;
  }
  const document = await vscode.workspace.openTextDocument(vscode.Uri.file(path));
  const { line, isStale } = (await followEdits(hello, document))(site.line);
  if (isStale) {
    const message = `${basename(path)} was edited after the game started, so this may not be the line.`;
    vscode.window.setStatusBarMessage(`$(warning) ${forLabel(message)}`, staleMessageMs);
  }
  const position = document.validatePosition(
    new vscode.Position(Math.max(line - 1, 0), Math.max(site.column - 1, 0)),
  );
  const otherGroup = vscode.window.tabGroups.all.find((group) => group.viewColumn !== panelColumn);
  const selection = new vscode.Range(position, position);
  const editor = await vscode.window.showTextDocument(document, {
    viewColumn: panelColumn && (otherGroup?.viewColumn ?? vscode.ViewColumn.Beside),
    selection,
  });
  editor.revealRange(selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

/** A recording from another machine has other paths, so each workspace folder is also tried as the game's root. */
async function findFile(url: string, root: string | undefined): Promise<string | undefined> {
  const fromRoot = root && url.startsWith(root) ? url.slice(root.length).split(/[\\/]/) : undefined;
  const candidates = [
    localPath(url, root),
    ...workspacePaths().map((folder) => (fromRoot ? join(folder, ...fromRoot) : localPath(url, folder))),
  ];
  for (const path of candidates) {
    if (path && (await stat(path).catch(() => undefined))?.isFile()) return path;
  }
  return undefined;
}
