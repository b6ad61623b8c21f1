import { type ChildProcess, spawn } from 'node:child_process';
import * as vscode from 'vscode';
import { isLoopback, socketHost } from '../../../protocol/hosts';
import { defaultPorts } from '../../../protocol/messages';
import { isListening } from '../../client/isListening';
import { showFailure } from '../failures';
import { clientOptions } from '../settings';

/** Ends the demo when its pipe closes, so that it cannot outlive the editor, however that ends. */
const lifeline = 'data:text/javascript,process.stdin.on("end",process.exit).resume()';

/** Runs the example game, for someone who has none of their own yet. */
export class Demo implements vscode.Disposable {
  private child?: ChildProcess;

  constructor(private readonly extensionUri: vscode.Uri) {}

  async play(): Promise<void> {
    if (this.child) return;
    const port = await watchedFreePort();
    // A second click may have started the demo while the port was being checked.
    this.child ??= this.start(port);
    this.tellEditor();
  }

  dispose(): void {
    this.child?.kill();
    this.child = undefined;
    this.tellEditor();
  }

  private start(port: number): ChildProcess {
    const game = vscode.Uri.joinPath(this.extensionUri, 'dist', 'demo', 'game.mjs').fsPath;
    // The editor's own binary serves as Node, so none need be installed.
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '' };
    const child = spawn(process.execPath, ['--import', lifeline, game, String(port)], {
      env,
      stdio: ['pipe', 'ignore', 'ignore'],
      windowsHide: true,
    });
    return child.on('error', showFailure).once('close', () => this.child === child && this.dispose());
  }

  private tellEditor(): void {
    void vscode.commands.executeCommand('setContext', 'frameStats.demoPlaying', !!this.child);
  }
}

/** A port on which the editor will find the demo. Throws, with a message for the user, if there is none. */
async function watchedFreePort(): Promise<number> {
  const { ports = defaultPorts, ...options } = clientOptions();
  const host = socketHost(options.host);
  if (!isLoopback(host))
    throw new Error(
      `The demo runs on this machine, but frameStats.host is ${host}. Remove that setting first.`,
    );
  for (const port of ports) if (!(await isListening(host, port))) return port;
  throw new Error(
    `The demo has no port: ${ports.join(', ')} ${ports.length > 1 ? 'are' : 'is'} in use. Stop the other game first.`,
  );
}
