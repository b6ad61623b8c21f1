import * as vscode from 'vscode';
import { printable } from '../protocol/printable';
import { LiveGame } from './liveGame/liveGame';
import { Annotations } from './vscode/source/annotations';
import { openInCaptureEditor, registerCaptureEditors } from './vscode/views/captureEditor';
import { compareFiles, compareWithBaseline, registerComparisons } from './vscode/views/comparePanel';
import { Connection } from './vscode/commands/connection';
import { runControl } from './vscode/commands/control';
import { trackDebuggers } from './vscode/debugTracker';
import { Demo } from './vscode/commands/demo';
import { runInGodot } from './vscode/commands/godot';
import { showFailure } from './vscode/failures';
import { exportFrames, pickCapture, save } from './vscode/commands/files';
import { liveTabType, liveViewId } from './vscode/views/livePlaces';
import { LiveView } from './vscode/views/liveView';
import { mappingThread } from './vscode/source/mapping';
import { RecordCommand } from './vscode/commands/record';
import { Runner } from './vscode/commands/run';
import { ReportTool } from './vscode/reportTool';
import { isOn, toggle } from './vscode/settings';
import { StatusBar } from './vscode/views/statusBar';

type Uri = vscode.Uri;

/** For the extension's own tests, since VS Code has no way to read a status bar item back. */
export interface Internals {
  live: LiveGame;
  statusBar: StatusBar;
}

let stopRecording: (() => Promise<void>) | undefined;

export function activate(context: vscode.ExtensionContext): Internals {
  const { subscriptions, extensionUri, workspaceState } = context;
  const log = vscode.window.createOutputChannel('Frame Stats', { log: true });
  const live = new LiveGame(
    {
      load: () => workspaceState.get('tuning', []),
      save: (tuning) => void workspaceState.update('tuning', tuning),
    },
    mappingThread.newMapper,
  );
  live.on('log', (message) => log.info(printable(message)));

  const demo = new Demo(extensionUri);
  const runner = new Runner(context, log);
  const recording: RecordCommand = new RecordCommand(live, () => {
    void vscode.commands.executeCommand('setContext', 'frameStats.recording', recording.isActive);
    if (recording.isActive) connection.allow();
    else connection.update();
  });
  const view: LiveView = new LiveView(live, recording, context, () => {
    if (!places.isOpen) demo.dispose();
    connection.update();
  });
  const { places } = view;
  const connection = new Connection(live, () => places.isOpen || recording.isActive);
  const statusBar = new StatusBar(live, extensionUri, {
    isPanelOpen: () => places.isPresent,
    isRecording: () => recording.isActive,
  });
  stopRecording = () => recording.stop();

  /** Whoever starts a game from the editor wants to see it, even after Disconnect. */
  const watchNewGame = () => {
    connection.setWanted(undefined);
    return places.show();
  };

  const commands: Record<string, (...args: never[]) => unknown> = {
    show: () => places.show(),
    showInPanel: () => places.showInView(),
    showInEditor: () => places.showInTab(),
    addToProject: async () => (await import('./vscode/commands/add')).addToProject(extensionUri, log),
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
    runPage: async (page?: Uri | string) => (await runner.runPage(page)) && watchNewGame(),
    runGodot: async () => (await runInGodot(runner)) && watchNewGame(),
    playDemo: () => demo.play().then(watchNewGame),
    stopDemo: () => demo.dispose(),
  };

  subscriptions.push(
    connection,
    statusBar,
    demo,
    runner,
    mappingThread,
    log,
    new Annotations(live),
    trackDebuggers(live.debuggerStops),
    registerCaptureEditors(extensionUri),
    registerComparisons(extensionUri),
    vscode.window.registerWebviewPanelSerializer(liveTabType, places),
    vscode.window.registerWebviewViewProvider(liveViewId, places),
    vscode.lm.registerTool('frameStats_report', new ReportTool(live)),
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`frameStats.${name}`, (...args: never[]) =>
        Promise.resolve()
          .then(() => run(...args))
          .catch(showFailure),
      ),
    ),
  );
  connection.update();
  if (isOn('showOnStart')) places.show('view').catch(showFailure);
  return { live, statusBar };
}

export async function deactivate(): Promise<void> {
  await stopRecording?.();
}
