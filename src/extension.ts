import * as vscode from 'vscode';
import { printable } from '../sdk/src/protocol/printable';
import { LiveGame } from './liveGame/liveGame';
import { Annotations } from './vscode/annotations';
import { openInCaptureEditor, registerCaptureEditors } from './vscode/captureEditor';
import { compareFiles, compareWithBaseline } from './vscode/comparePanel';
import { Connection } from './vscode/connection';
import { runControl } from './vscode/controlCommand';
import { trackDebuggers } from './vscode/debugTracker';
import { Demo } from './vscode/demo';
import { showFailure } from './vscode/failures';
import { exportFrames, pickCapture, save } from './vscode/fileCommands';
import { LiveView, liveViewType } from './vscode/liveView';
import { RecordCommand } from './vscode/recordCommand';
import { toggle } from './vscode/settings';
import { StatusBar } from './vscode/statusBar';

type Uri = vscode.Uri;

/** For the extension's own tests, since VS Code has no way to read a status bar item back. */
export interface Internals {
  live: LiveGame;
  statusBar: StatusBar;
}

let stopRecording: (() => Promise<void>) | undefined;

export function activate({
  subscriptions,
  extensionUri,
  workspaceState,
}: vscode.ExtensionContext): Internals {
  const log = vscode.window.createOutputChannel('Frame Stats', { log: true });
  const live = new LiveGame({
    load: () => workspaceState.get('tuning', []),
    save: (tuning) => void workspaceState.update('tuning', tuning),
  });
  live.on('log', (message) => log.info(printable(message)));

  const demo = new Demo(extensionUri);
  const recording: RecordCommand = new RecordCommand(live, () => {
    void vscode.commands.executeCommand('setContext', 'frameStats.recording', recording.isActive);
    connection.update();
  });
  const view: LiveView = new LiveView(live, recording, extensionUri, () => {
    if (!view.isOpen) demo.dispose();
    connection.update();
  });
  const connection = new Connection(live, () => view.isOpen || recording.isActive);
  const statusBar = new StatusBar(live, {
    isPanelOpen: () => view.isOpen,
    isRecording: () => recording.isActive,
  });
  stopRecording = () => recording.stop();

  const commands: Record<string, (...args: never[]) => unknown> = {
    show: () => view.show(),
    showLog: () => log.show(),
    connect: () => connection.setWanted(true),
    disconnect: () => connection.setWanted(false),
    chooseGame: () => connection.chooseGame(),
    reset: () => live.reset(),
    control: (given?: Parameters<typeof runControl>[1]) => runControl(live, given),
    toggleAnnotations: () => toggle('annotations'),
    startRecording: (uri?: Uri) => recording.start(uri),
    stopRecording,
    save: (uri?: Uri) => save(live.session, view.runs, uri),
    export: (uri?: Uri) => exportFrames(live.session, view.selectionOrRuns, undefined, uri),
    async openCapture(uri?: Uri) {
      uri ??= await pickCapture('Open a Capture');
      if (uri) await openInCaptureEditor(uri);
    },
    compare: (clicked?: Uri, selected: Uri[] = []) =>
      selected.length === 2 ? compareFiles(extensionUri, ...selected) : compareFiles(extensionUri, clicked),
    compareWithBaseline(baseline?: Uri) {
      const { session } = live;
      return compareWithBaseline(
        extensionUri,
        { title: session.hello.name, session, range: view.selectionOrRuns },
        baseline,
      );
    },
    playDemo() {
      view.show();
      demo.play();
    },
    stopDemo: () => demo.dispose(),
  };

  subscriptions.push(
    connection,
    statusBar,
    demo,
    log,
    new Annotations(live),
    trackDebuggers(live.debuggerStops),
    registerCaptureEditors(extensionUri),
    vscode.window.registerWebviewPanelSerializer(liveViewType, view),
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`frameStats.${name}`, (...args: never[]) =>
        Promise.resolve()
          .then(() => run(...args))
          .catch(showFailure),
      ),
    ),
  );
  connection.update();
  return { live, statusBar };
}

export async function deactivate(): Promise<void> {
  await stopRecording?.();
}
