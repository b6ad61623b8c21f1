import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import * as vscode from 'vscode';
import { command, extension, untilStatus, writeGame } from './extension';
import { test, until } from './harness';

const always = { fromMs: 0, toMs: Infinity };

test("under VS Code's debugger a breakpoint is a gap, and controls and causes go on working", async (t) => {
  const { live } = extension.exports;
  const game = await writeGame(t, [
    'function think() { for (const end = performance.now() + 150; performance.now() < end; ); }',
    "stats.action('think', () => setInterval(think, 1000));",
    "stats.action('stop', () => {",
    "  stats.mark('at the breakpoint');",
    '});',
    // The debugger binds its breakpoints as the event loop turns.
    'setInterval(frame);',
  ]);
  const position = new vscode.Position(game.lineOf('at the breakpoint'), 0);
  vscode.debug.addBreakpoints([
    new vscode.SourceBreakpoint(new vscode.Location(vscode.Uri.file(game.path), position)),
  ]);
  let output = '';
  const tracker = vscode.debug.registerDebugAdapterTrackerFactory('*', {
    createDebugAdapterTracker: () => ({
      onDidSendMessage: ({ event, body }) =>
        event === 'output' && body.category !== 'telemetry' && (output += body.output),
    }),
  });
  t.after(() => vscode.commands.executeCommand('workbench.action.closeAllEditors'));
  t.after(() => tracker.dispose());
  t.after(() => vscode.debug.stopDebugging());
  await command('show');
  const launch = { type: 'node', request: 'launch', name: 'game', program: game.path, outputCapture: 'std' };
  assert.ok(await vscode.debug.startDebugging(vscode.workspace.workspaceFolders[0], launch));
  await until(() => live.session.timeline.length > 50);

  await command('control', { name: 'stop' });
  await untilStatus(/Game stopped/);
  const stoppedAtMs = live.session.timeline.endMs;
  await until(() => vscode.debug.activeStackItem);
  await vscode.commands.executeCommand('workbench.action.debug.continue');
  const gap = await until(() => live.session.gaps.find(({ reason }) => reason === 'debugger'));
  assert.deepEqual(live.session.hitches.in({ fromMs: stoppedAtMs, toMs: gap.toMs - 0.001 }), []);

  const stops = () => live.session.gaps.filter(({ reason }) => reason === 'debugger').length;
  await until(() => !vscode.debug.activeStackItem?.frameId);
  await vscode.commands.executeCommand('workbench.action.debug.pause');
  await untilStatus(/Game stopped/);
  await until(() => vscode.debug.activeStackItem);
  await vscode.commands.executeCommand('workbench.action.debug.continue');
  await until(() => stops() === 2);

  await command('control', { name: 'think' });
  await until(() => live.session.causes.in(always).some(({ cause }) => cause?.label === 'think'));
  const lines = output
    .split('\n')
    .filter((line) => line && !/^(Debugger (listening|attached)|For help)|game-\d+\.cjs/.test(line));
  assert.ok(lines.length <= 1, output);
  const files = readdirSync(vscode.workspace.workspaceFolders[0].uri.fsPath, { recursive: true });
  assert.deepEqual(
    files.filter((name) => String(name).endsWith('.cpuprofile')),
    [],
  );
});
