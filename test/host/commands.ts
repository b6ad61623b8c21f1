import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { command, extension, folder, setDuring, startGame, untilStatus } from './extension';
import { test, until } from './harness';

const live = () => extension.exports.live;
const tabs = () => vscode.window.tabGroups.all.flatMap((group) => group.tabs);
const closeTabs = () => vscode.commands.executeCommand('workbench.action.closeAllEditors');

test('the extension starts by itself, with the commands of its manifest and no status bar item', async () => {
  await until(() => extension.isActive);
  const registered = await vscode.commands.getCommands();
  const missing = extension.packageJSON.contributes.commands.filter((it) => !registered.includes(it.command));
  assert.deepEqual(missing, []);
  assert.equal(extension.exports.statusBar.shown, undefined);
});

test('the status bar comes and goes with a game, and its tooltip has the lows and the hitches', async (t) => {
  const game = await startGame(t);
  await untilStatus(/^\d+ FPS$/);
  assert.match(extension.exports.statusBar.shown.tooltip, /host game[^]*1% low[^]*Hitches/);
  game.kill();
  await untilStatus(/^hidden$/);
  assert.ok(live().session.timeline.length > 0);
});

test('with autoConnect off, a game is followed only while the one panel is open', async (t) => {
  await setDuring(t, 'autoConnect', false);
  await startGame(t);
  await until(() => !live().isLooking);
  await command('show');
  await command('show');
  await untilStatus(/FPS$/);
  assert.equal(tabs().filter(({ label }) => label === 'Frame Stats').length, 1);
  await closeTabs();
  await untilStatus(/^hidden$/);
  assert.equal(live().isLooking, false);
});

test('the targetFps setting overrides the budget of the game, until it is removed', async (t) => {
  await startGame(t);
  await untilStatus(/FPS$/);
  t.after(() => until(() => live().session.budgetMs === 1000 / 60));
  await setDuring(t, 'targetFps', 125);
  await until(() => live().session.budgetMs === 8);
  assert.equal(live().session.runs.at(-1).budgetMs, 8);
});

test('a key binding sets a control and runs an action, with no panel', async (t) => {
  await startGame(t, [
    "const fog = stats.control('fog', 1, { max: 9 });",
    "stats.action('report', () => stats.mark('fog is ' + fog.value));",
    'for (;;) frame();',
  ]);
  await until(() => live().session.controls.length === 2);
  await command('control', { name: 'fog', value: 4 });
  await command('control', { name: 'report' });
  const labels = () =>
    live()
      .session.marks.in({ fromMs: 0, toMs: Infinity })
      .map(({ label }) => label);
  await until(() => labels().some((label) => label.startsWith('fog is')));
  assert.ok(labels().includes('fog is 4'), labels().join());
  assert.deepEqual(tabs(), []);
});

test('a recording that starts late has its hello, and opens in our editor', async (t) => {
  const uri = vscode.Uri.file(join(folder, 'late.frames.ndjson'));
  await startGame(t);
  await untilStatus(/FPS$/);
  await command('startRecording', uri);
  const framesBefore = live().session.timeline.length;
  await untilStatus(/^\$\(record\)/);
  await until(() => live().session.timeline.length > framesBefore);
  await command('stopRecording');
  const [first, ...rest] = readFileSync(uri.fsPath, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.deepEqual([first.name, rest.some(Array.isArray)], ['host game', true]);

  t.after(closeTabs);
  await vscode.commands.executeCommand('vscode.open', uri);
  assert.equal((await until(() => tabs()[0])).input.viewType, 'frameStats.recording');
});

test('a command that is given a path never replaces a file there', async (t) => {
  await startGame(t);
  await untilStatus(/FPS$/);
  for (const [name, file] of [
    ['save', 'kept.frames.ndjson'],
    ['startRecording', 'too.frames.ndjson'],
    ['export', 'kept.csv'],
  ]) {
    writeFileSync(join(folder, file), 'mine');
    await command(name, vscode.Uri.file(join(folder, file)));
    assert.equal(readFileSync(join(folder, file), 'utf8'), 'mine');
  }
});
