import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import * as vscode from 'vscode';
import { printable } from '../../../protocol/printable';
import { showFailure } from '../failures';
import { workspacePaths } from '../workspace';

const lastPageKey = 'lastPage';

/**
 * Runs `frame-stats run`, one at a time, for the commands that start a game. The editor finds it as it finds any
 * game. It is a process of its own, so that reading a browser's trace never holds the extension host.
 */
export class Runner implements vscode.Disposable {
  private child?: ChildProcess;
  /** Runs that were ended on purpose, whose exit codes are no news. */
  private readonly stopped = new WeakSet<ChildProcess>();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** Opens a URL or a local HTML file in a browser, asking for one if none is given. False if the user cancels. */
  async runPage(page?: vscode.Uri | string): Promise<boolean> {
    requireTrust();
    page ??= await this.askForPage();
    if (!page) return false;
    const file = typeof page !== 'string' && page.scheme === 'file' ? page : undefined;
    const folder = file && (vscode.workspace.getWorkspaceFolder(file)?.uri.fsPath ?? dirname(file.fsPath));
    const url = typeof page === 'string' ? page : (file?.fsPath ?? page.toString(true));
    await this.start([`--url=${url}`], folder ?? workspacePaths().at(0));
    return true;
  }

  /** Ends the last run, and starts one with these arguments. If it fails later, the user is told why. */
  async start(args: string[], cwd: string | undefined): Promise<void> {
    requireTrust();
    while (this.child) await Promise.all([once(this.child, 'exit'), this.dispose()]);
    const cli = vscode.Uri.joinPath(this.context.extensionUri, 'dist', 'cli', 'cli.js').fsPath;
    const { port } = vscode.workspace.getConfiguration('frameStats');
    // The editor's own binary serves as Node, so none need be installed.
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '', FORCE_COLOR: undefined };
    const child = (this.child = fork(cli, ['run', ...(port ? [`--port=${port}`] : []), ...args], {
      cwd,
      env,
      execArgv: [],
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    }));
    let failure: string | undefined;
    for (const output of [child.stdout, child.stderr]) {
      createInterface(output as NodeJS.ReadableStream).on('line', (line) => {
        this.log.info(printable(line));
        failure = /^error: (.*)/.exec(line)?.[1] ?? failure;
      });
    }
    const forget = () => this.child === child && (this.child = undefined);
    child.once('exit', forget).on('error', (error) => {
      forget();
      showFailure(error);
    });
    child.once('close', (code) => {
      if (code && !this.stopped.has(child))
        showFailure(failure ?? 'The game could not be run. Frame Stats: Show Log may say why.');
    });
  }

  /** The command line takes the closing of its channel as Ctrl+C, so it also ends if the editor crashes. */
  dispose(): void {
    if (!this.child?.connected) return;
    this.stopped.add(this.child);
    this.child.disconnect();
  }

  private async askForPage(): Promise<string | undefined> {
    const { workspaceState } = this.context;
    const open = vscode.window.activeTextEditor?.document;
    const openPage = open?.languageId === 'html' && open.uri.scheme === 'file' ? open.uri : undefined;
    const page = await vscode.window.showInputBox({
      title: 'Run a Page',
      prompt: "The game's address on its dev server, or the path of its HTML file",
      value: openPage?.fsPath ?? workspaceState.get(lastPageKey, 'http://localhost:5173/'),
    });
    if (page?.trim()) await workspaceState.update(lastPageKey, page.trim());
    return page?.trim();
  }
}

function requireTrust(): void {
  if (!vscode.workspace.isTrusted) throw new Error('Trust this workspace to run a game from it.');
}
