import * as vscode from 'vscode';
import type { Capture } from '../../captures/open';
import type { Session } from '../../frames/session/session';
import { plural } from '../../frames/format';
import type { PanelController, PanelSource } from '../../panel/controller';
import type { PanelAction } from '../../panel/messages';
import { continueSession } from '../../panel/summary';
import { compareWithBaseline, sideOf } from './comparePanel';
import { forLabel } from '../escape';
import { messageOf } from '../failures';
import { exportFrames, readCapture, recordingExtension } from '../commands/files';
import { keepUpWith } from './fileWatch';
import { showPanel } from './panel';
import * as settings from '../settings';
import { showStatic } from './webview';

/** Our editor is the default for recordings. Other captures, such as CSV files, open in it only on request. */
const viewTypes = { recording: 'frameStats.recording', capture: 'frameStats.capture' };

export function registerCaptureEditors(extensionUri: vscode.Uri): vscode.Disposable {
  const provider: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: (uri) => ({ uri, dispose() {} }),
    resolveCustomEditor: ({ uri }, webviewPanel, token) =>
      new CaptureEditor(uri, webviewPanel, extensionUri).open(token),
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

/** One open file, which is read again whenever it, or a setting that bears on it, changes. */
class CaptureEditor implements PanelSource {
  readonly isLive = false;
  notice?: string;
  /** `capture` and `panel` are set once the file has been read for the first time. */
  private capture!: Capture;
  private panel?: PanelController;
  private failurePage?: vscode.Disposable;
  /** The user's choice is kept by application, since a stream's id holds a process id that changes when the file is rewritten. */
  private chosenApplication?: string;
  private reading?: vscode.CancellationTokenSource;

  constructor(
    private readonly uri: vscode.Uri,
    private readonly webviewPanel: vscode.WebviewPanel,
    private readonly extensionUri: vscode.Uri,
  ) {
    const subscriptions = vscode.Disposable.from(
      settings.onChange(['targetFps', 'whenUnit', 'durationUnit'], () => this.read(this.capture?.stream)),
      keepUpWith(uri.fsPath, () => this.read(this.chosenApplication, vscode.ProgressLocation.Window)),
      { dispose: () => this.reading?.cancel() },
    );
    webviewPanel.onDidDispose(() => {
      subscriptions.dispose();
      this.reading = undefined;
    });
  }

  get session(): Session {
    return this.capture.session;
  }

  open(token: vscode.CancellationToken): Promise<void> {
    token.onCancellationRequested(() => this.reading?.cancel());
    return this.read(undefined);
  }

  describe(): ReturnType<PanelSource['describe']> {
    const { format, streams } = this.capture;
    return { status: { state: 'file', name: this.session.hello.name, format }, choices: streams.length };
  }

  async act(action: PanelAction): Promise<void> {
    const { session, uri, capture } = this;
    const range = this.panel?.selectionOrRuns ?? session.all;
    if (action === 'export') await exportFrames(session, range, uri.fsPath);
    if (action === 'compare') await compareWithBaseline(this.extensionUri, sideOf(uri, capture, range));
    if (action === 'choose') {
      const items = capture.streams.map((stream) => ({
        stream,
        label: forLabel(stream.label),
        description: plural(stream.frames, 'frame'),
      }));
      const chosen = await vscode.window.showQuickPick(items, { placeHolder: 'Choose a stream' });
      if (!chosen) return;
      this.chosenApplication = chosen.stream.application;
      await this.read(chosen.stream.id);
    }
  }

  /** Reads the file, and cancels any earlier reading that is still under way. */
  private async read(stream: string | undefined, location?: vscode.ProgressLocation): Promise<void> {
    this.reading?.cancel();
    const reading = (this.reading = new vscode.CancellationTokenSource());
    try {
      const capture = await readCapture(this.uri, { stream }, reading.token, location);
      if (reading === this.reading) this.show(capture);
    } catch (error) {
      if (reading !== this.reading) return;
      this.fail(error instanceof vscode.CancellationError ? 'Reading was cancelled.' : messageOf(error));
    }
  }

  private show(capture: Capture): void {
    if (this.panel) continueSession(this.session, capture.session);
    this.capture = capture;
    this.setNotice(undefined);
    if (this.panel) return;
    this.failurePage?.dispose();
    this.panel = showPanel(this.webviewPanel, this, this.extensionUri);
  }

  private fail(message: string): void {
    if (this.panel) return this.setNotice(`This is the file as it was last read. ${message}`);
    this.failurePage?.dispose();
    this.failurePage = showStatic(this.webviewPanel, this.extensionUri, { type: 'failure', message });
  }

  private setNotice(notice: string | undefined): void {
    this.notice = notice;
    this.panel?.refresh();
  }
}
