import { realpath } from 'node:fs/promises';
import { isAbsolute, relative, sep } from 'node:path';
import * as vscode from 'vscode';

export function workspacePaths(): string[] {
  return (vscode.workspace.workspaceFolders ?? [])
    .filter(({ uri }) => uri.scheme === 'file')
    .map(({ uri }) => uri.fsPath);
}

/** Whether `path` is in one of `folders`. Symbolic links are resolved first, since a link in a folder can lead anywhere. */
export async function isInside(path: string, folders: string[]): Promise<boolean> {
  const [real, ...realFolders] = await Promise.all(
    [path, ...folders].map((it) => realpath(it).catch(() => it)),
  );
  return realFolders.some((folder) => {
    const within = relative(folder, real);
    return within.split(sep)[0] !== '..' && !isAbsolute(within);
  });
}
