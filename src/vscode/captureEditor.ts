import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { Capture } from '../captures/open';
import type { Session } from '../frames/analysis/session';
import { plural } from '../frames/format';
import type { PanelAction } from '../panelData/messages';
import { compareWithBaseline } from './comparePanel';
import { forLabel } from './escape';
import { messageOf, showFailure } from './failures';
import { exportFrames, readCapture, recordingExtension } from './fileCommands';
import { Panel, type PanelSource } from './panel';
import * as settings from './settings';
import { loadWebview, showStatic } from './webview';

/** Recordings open in the first by default. Other files open in the second, and only when asked. */
const viewTypes = { recording: 'frameStats.recording', capture: 'frameStats.capture' };

export function registerCaptureEditors(extensionUri: vscode.Uri): vscode.Disposable {
  const provider: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: (uri) => ({ uri, dispose() {} }),
    async resolveCustomEditor({ uri }, webviewPanel, token) {
      const closing = new vscode.CancellationTokenSource();
      let isClosed = false;
      token.onCancellationRequested(() => closing.cancel());
      webviewPanel.onDidDispose(() => {
        isClosed = true;
        closing.cancel();
      });
      try {
        const capture = await readCapture(uri, {}, closing.token);
        if (!isClosed) new CaptureSource(uri, capture, webviewPanel, extensionUri);
      } catch (error) {
        const message =
          error instanceof vscode.CancellationError ? 'Reading was cancelled.' : messageOf(error);
        if (!isClosed) showStatic(webviewPanel, extensionUri, { type: 'failure', message });
      }
    },
  };
  return vscode.Disposable.from(
    ...Object.values(viewTypes).map((viewType) =>
      vscode.window.registerCustomEditorProvider(viewType, provider),
    ),
  );
}

export async function openInCaptureEditor(uri: vscode.Uri): Promise<void> {
  const viewType = uri.path.endsWith(recordingExtension) ? viewTypes.recording : viewTypes.capture;
  await vscode.commands.executeCommand('vscode.openWith', uri, viewType);
}

/** One open file. */
class CaptureSource implements PanelSource {
  readonly isLive = false;
  private readonly panel: Panel;

  constructor(
    private readonly uri: vscode.Uri,
    private capture: Capture,
    webviewPanel: vscode.WebviewPanel,
    private readonly extensionUri: vscode.Uri,
  ) {
    this.panel = new Panel(webviewPanel, this, extensionUri);
    const subscription = settings.onChange(['targetFps', 'whenUnit', 'durationUnit'], () => {
      this.reread(this.capture.stream).catch(showFailure);
    });
    webviewPanel.onDidDispose(() => subscription.dispose());
    loadWebview(webviewPanel, extensionUri);
  }

  get session(): Session {
    return this.capture.session;
  }

  describe(): ReturnType<PanelSource['describe']> {
    const { format, streams } = this.capture;
    return { status: { state: 'file', name: this.session.hello.name, format }, choices: streams.length };
  }

  async act(action: PanelAction): Promise<void> {
    const { session, uri } = this;
    const range = this.panel.selectionOrRuns;
    if (action === 'export') await exportFrames(session, range, uri.fsPath);
    if (action === 'compare')
      await compareWithBaseline(this.extensionUri, { title: basename(uri.path), session, range });
    if (action === 'choose') {
      const items = this.capture.streams.map(({ id, label, frames }) => ({
        id,
        label: forLabel(label),
        description: plural(frames, 'frame'),
      }));
      const chosen = await vscode.window.showQuickPick(items, { placeHolder: 'Choose a stream' });
      if (chosen) await this.reread(chosen.id);
    }
  }

  private async reread(stream: string | undefined): Promise<void> {
    this.capture = await readCapture(this.uri, { stream });
    this.panel.refresh();
  }
}
