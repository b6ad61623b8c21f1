import { hostname } from 'node:os';
import * as vscode from 'vscode';
import type { Command } from '../../sdk/src/protocol/messages';
import type { Session } from '../frames/analysis/session';
import type { Range } from '../frames/range';
import type { LiveGame } from '../liveGame/liveGame';
import { changedValues } from '../liveGame/tuning';
import type { PanelAction } from '../panelData/messages';
import { wholeRun } from '../panelData/scope';
import { Panel, type PanelSource } from './panel';
import type { RecordCommand } from './recordCommand';
import * as settings from './settings';
import { loadWebview } from './webview';

export const liveViewType = 'frameStats';

/** The panel's buttons that are palette commands too. */
const commands: Partial<Record<PanelAction, string>> = {
  choose: 'chooseGame',
  connect: 'connect',
  reset: 'reset',
  save: 'save',
  export: 'export',
  compare: 'compareWithBaseline',
  demo: 'playDemo',
  showLog: 'showLog',
};

/** The one panel that shows the live game. */
export class LiveView implements PanelSource, vscode.WebviewPanelSerializer {
  readonly isLive = true;
  private open?: { webviewPanel: vscode.WebviewPanel; panel: Panel };

  constructor(
    private readonly live: LiveGame,
    private readonly recording: RecordCommand,
    private readonly extensionUri: vscode.Uri,
    private readonly onOpenOrClose: () => void,
  ) {
    live.on('data', () => this.open?.panel.onFrames());
    live.on('change', () => this.open?.panel.refresh());
  }

  get session(): Session {
    return this.live.session;
  }

  get isOpen(): boolean {
    return !!this.open;
  }

  get runs(): Range {
    return this.open?.panel.runs ?? wholeRun(this);
  }

  get selectionOrRuns(): Range {
    return this.open?.panel.selectionOrRuns ?? wholeRun(this);
  }

  show(): void {
    if (this.open) return this.open.webviewPanel.reveal();
    const column = vscode.window.activeTextEditor ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
    this.attach(vscode.window.createWebviewPanel(liveViewType, 'Frame Stats', column));
  }

  async deserializeWebviewPanel(webviewPanel: vscode.WebviewPanel): Promise<void> {
    // A restored tab is revived only when first shown, and another may have been opened before that.
    this.open?.webviewPanel.dispose();
    this.attach(webviewPanel);
  }

  describe(): ReturnType<PanelSource['describe']> {
    const { live } = this;
    const { status } = live;
    // In a remote window, 127.0.0.1 is not the machine in front of the user.
    if (status.state === 'searching' && vscode.env.remoteName) status.where += `, as seen from ${hostname()}`;
    return {
      status,
      choices: live.games.length,
      live: {
        recording: this.recording.isActive,
        sampling: settings.isOn('sampleStacks'),
        canSample: this.session.hello.sampling === true,
        reapply: settings.isOn('reapplyControls'),
        controlErrors: [...live.controls.errors],
      },
    };
  }

  command(command: Command): void {
    this.live.controls.send(command);
  }

  async act(action: PanelAction): Promise<unknown> {
    switch (action) {
      case 'record':
        return this.recording.isActive ? this.recording.stop() : this.recording.start();
      case 'toggleSampling':
        return settings.toggle('sampleStacks');
      case 'toggleReapply':
        return settings.toggle('reapplyControls');
      case 'copyValues':
        await vscode.env.clipboard.writeText(JSON.stringify(changedValues(this.session.controls), null, 2));
        return vscode.window.setStatusBarMessage('Copied the changed values.', 3000);
      default:
        return vscode.commands.executeCommand(`frameStats.${commands[action]}`);
    }
  }

  private attach(webviewPanel: vscode.WebviewPanel): void {
    this.open = { webviewPanel, panel: new Panel(webviewPanel, this, this.extensionUri) };
    webviewPanel.onDidDispose(() => {
      this.open = undefined;
      this.onOpenOrClose();
    });
    loadWebview(webviewPanel, this.extensionUri);
    this.onOpenOrClose();
  }
}
