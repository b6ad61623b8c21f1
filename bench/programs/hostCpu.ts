import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';
import * as vscode from 'vscode';
import { activate, leave, startGame } from '../support/inHost';

const settleMs = 20_000;
const measureMs = 30_000;

/** Of one core. */
export type HostCpu = Record<'offPercent' | 'lookingPercent' | 'livePercent' | 'barePercent' | 'fps', number>;

async function cpuPercent(): Promise<number> {
  await delay(settleMs);
  const before = process.cpuUsage();
  await delay(measureMs);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 10 / measureMs;
}

/** The least that any extension could do: parse each line, and post a chart's worth of bytes for each batch. */
async function whileBare(measure: () => Promise<number>): Promise<number> {
  const panel = vscode.window.createWebviewPanel('bare', 'Bare', vscode.ViewColumn.Active, {
    enableScripts: true,
  });
  panel.webview.html = '<p>Bare</p>';
  const socket = connect(vscode.workspace.getConfiguration('frameStats').get('port', 0), '127.0.0.1');
  createInterface(socket).on('line', (line) => JSON.parse(line));
  socket.on('data', () => void panel.webview.postMessage({ columns: new Float32Array(5000) }));
  const percent = await measure();
  socket.destroy();
  panel.dispose();
  return percent;
}

export async function run(): Promise<void> {
  const { live } = await activate();
  await delay(settleMs);
  const lookingPercent = await cpuPercent();
  await vscode.commands.executeCommand('frameStats.disconnect');
  const offPercent = await cpuPercent();

  const game = await startGame('steadyGame');
  const barePercent = await whileBare(cpuPercent);
  await vscode.commands.executeCommand('frameStats.connect');
  await vscode.commands.executeCommand('frameStats.show');
  const livePercent = await cpuPercent();
  const { length, endMs } = live.session.timeline;
  game.kill();
  await leave({
    offPercent,
    lookingPercent,
    livePercent,
    barePercent,
    fps: (1000 * length) / endMs,
  } satisfies HostCpu);
}
