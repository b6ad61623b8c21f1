import * as vscode from 'vscode';

/** A file that has not changed for this long has been written. */
const quietMs = 400;

export interface FileListener {
  /** Called as writing begins. */
  onChanging(): void;
  onSettled(): void;
}

/** Follows one file, inside the workspace or not, through being rewritten, replaced or deleted. */
export function watchFile(uri: vscode.Uri, listener: FileListener): vscode.Disposable {
  // The file's own name could hold the signs of a glob.
  const watcher = vscode.workspace.createFileSystemWatcher(
    new vscode.RelativePattern(vscode.Uri.joinPath(uri, '..'), '*'),
  );
  let timer: NodeJS.Timeout | undefined;
  const onEvent = (changed: vscode.Uri) => {
    if (changed.fsPath !== uri.fsPath) return;
    if (!timer) listener.onChanging();
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = undefined;
      listener.onSettled();
    }, quietMs);
  };
  watcher.onDidChange(onEvent);
  watcher.onDidCreate(onEvent);
  watcher.onDidDelete(onEvent);
  return vscode.Disposable.from(watcher, { dispose: () => clearTimeout(timer) });
}
