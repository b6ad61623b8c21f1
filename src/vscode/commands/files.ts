import { homedir } from 'node:os';
import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { Capture, OpenOptions } from '../../captures/open';
import type { Session } from '../../frames/session/session';
import type { Range } from '../../frames/range';
import { forMessage } from '../escape';
import { withProgress } from '../failures';
import * as settings from '../settings';

export const recordingExtension = '.frames.ndjson';

export interface Destination {
  path: string;
  /** The dialog has asked before it gave the name of a file that exists. */
  force: boolean;
}

/** These and their libraries are set up at first use, to keep activation short. */
const loadReader = () => import('../../captures/open');
const loadWriter = () => import('../../captures/save');

function pathOf(uri: vscode.Uri): string {
  if (uri.scheme === 'file') return uri.fsPath;
  throw new Error(
    `Frame Stats works with files on the workspace's own disk, and this one is at ${uri.scheme}:. Copy it there.`,
  );
}

export function readCapture(
  uri: vscode.Uri,
  options: OpenOptions = {},
  token?: vscode.CancellationToken,
  location?: vscode.ProgressLocation,
): Promise<Capture> {
  const all = { targetFps: settings.targetFps(), ...settings.unitOverrides(), ...options };
  return withProgress(
    `Reading ${basename(uri.path)}`,
    async (signal, onProgress) =>
      (await loadReader()).openCapture(pathOf(uri), { ...all, signal, onProgress }),
    token,
    location,
  );
}

export async function pickCapture(title: string): Promise<vscode.Uri | undefined> {
  return (
    await vscode.window.showOpenDialog({ title, defaultUri: vscode.workspace.workspaceFolders?.at(0)?.uri })
  )?.at(0);
}

/** `given` comes from a caller that has not asked the user, so it never replaces a file. */
export async function pickRecordingPath(
  title: string,
  game: string,
  given?: vscode.Uri,
): Promise<Destination | undefined> {
  if (given) return { path: pathOf(given), force: false };
  const chosen = await pickDestination(title, game, recordingExtension, { Recording: ['ndjson'] });
  if (!chosen || chosen.path.endsWith(recordingExtension)) return chosen;
  return { path: chosen.path.replace(/\.ndjson$/, '') + recordingExtension, force: false };
}

export async function save(session: Session, range: Range, given?: vscode.Uri): Promise<void> {
  requireFrames(session, 'save');
  const destination = await pickRecordingPath('Save the History', session.hello.name, given);
  if (!destination) return;
  const { saveRecording } = await loadWriter();
  await whileWriting(saveRecording(session, range, destination.path, destination));
  offerToOpen(destination.path);
}

export async function exportFrames(
  session: Session,
  range: Range,
  input?: string,
  given?: vscode.Uri,
): Promise<void> {
  requireFrames(session, 'export');
  const destination = given
    ? { path: pathOf(given), force: false }
    : await pickExportPath(session.hello.name);
  if (!destination) return;
  const { exportCapture } = await loadWriter();
  const losses = await whileWriting(
    exportCapture(session, range, destination.path, { force: destination.force, input }),
  );
  const message = forMessage([`Exported ${basename(destination.path)}.`, ...losses].join(' '));
  void vscode.window[losses.length > 0 ? 'showWarningMessage' : 'showInformationMessage'](message);
}

export function offerToOpen(path: string): void {
  void vscode.window
    .showInformationMessage(forMessage(`Saved ${basename(path)}.`), 'Open')
    .then(
      (answer) => answer && vscode.commands.executeCommand('frameStats.openCapture', vscode.Uri.file(path)),
    );
}

export function requireFrames(session: Session, verb: string): void {
  if (session.timeline.length === 0)
    throw new Error(`There are no frames to ${verb} yet. Start a game first.`);
}

async function pickExportPath(game: string): Promise<Destination | undefined> {
  const formats = [
    { label: 'CSV', description: 'for a spreadsheet', extension: 'csv' },
    { label: 'Chrome trace', description: 'for Perfetto', extension: 'json' },
    { label: 'CPU profile', description: 'for VS Code, Chrome or speedscope', extension: 'cpuprofile' },
  ];
  const format = await vscode.window.showQuickPick(formats, { title: 'Export Frames' });
  return (
    format &&
    pickDestination('Export Frames', game, `.${format.extension}`, { [format.label]: [format.extension] })
  );
}

async function pickDestination(
  title: string,
  game: string,
  extension: string,
  filters: Record<string, string[]>,
): Promise<Destination | undefined> {
  const folder = vscode.workspace.workspaceFolders?.at(0)?.uri ?? vscode.Uri.file(homedir());
  const now = new Date();
  const stamp = new Date(+now - now.getTimezoneOffset() * 60_000)
    .toISOString()
    .slice(0, 19)
    .replace('T', '-')
    .replaceAll(':', '');
  const name =
    game
      .replace(/[^\p{L}\p{N}]+/gu, '-')
      .slice(0, 40)
      .replace(/^-|-$/g, '') || 'game';
  const uri = await vscode.window.showSaveDialog({
    title,
    filters,
    defaultUri: vscode.Uri.joinPath(folder, `${name}-${stamp}${extension}`),
  });
  return uri && { path: pathOf(uri), force: true };
}

function whileWriting<Result>(writing: Promise<Result>): Thenable<Result> {
  return vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: 'Writing frames' },
    () => writing,
  );
}
