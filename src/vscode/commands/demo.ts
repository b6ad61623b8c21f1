import { type ChildProcess, spawn } from 'node:child_process';
import * as vscode from 'vscode';
import { showFailure } from '../failures';

/** Ends the demo when its pipe closes, so that it cannot outlive the editor, however that ends. */
const lifeline = 'data:text/javascript,process.stdin.on("end",process.exit).resume()';

/** Runs the example game, for someone who has none of their own yet. */
export class Demo implements vscode.Disposable {
  private child?: ChildProcess;

  constructor(private readonly extensionUri: vscode.Uri) {}

  play(): void {
    if (this.child) return;
    const game = vscode.Uri.joinPath(this.extensionUri, 'dist', 'demo', 'game.mjs').fsPath;
    // The editor's own binary serves as Node, so none need be installed.
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '' };
    const child = spawn(process.execPath, ['--import', lifeline, game], {
      env,
      stdio: ['pipe', 'ignore', 'ignore'],
      windowsHide: true,
    });
    child.on('error', showFailure).once('close', () => this.child === child && this.setChild(undefined));
    this.setChild(child);
  }

  dispose(): void {
    this.child?.kill();
    this.setChild(undefined);
  }

  private setChild(child: ChildProcess | undefined): void {
    this.child = child;
    void vscode.commands.executeCommand('setContext', 'frameStats.demoPlaying', !!child);
  }
}
