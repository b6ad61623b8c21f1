import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { printable } from '../../../protocol/printable';
import type { Capture, OpenOptions } from '../../captures/open';
import type { Session } from '../../frames/session/session';
import type { Range } from '../../frames/range';
import { forMessage } from '../escape';
import { withProgress } from '../failures';
import * as settings from '../settings';
import { workspacePaths } from '../workspace';

export const recordingExtension = '.frames.ndjson';

export interface Destination {
  path: string;
  /** Whether the user has agreed to replace a file that is there. */
  force: boolean;
}

/** The readers and writers of files, with their libraries, are loaded at first use, to keep activation short. */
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

/** Asks where to write a recording. A path that is `given` was not confirmed by the user, so it never replaces a file. */
export async function pickRecordingPath(
  title: string,
  game: string,
  given?: vscode.Uri,
): Promise<Destination | undefined> {
  if (given) return { path: pathOf(given), force: false };
  return pickDestination(title, game, recordingExtension, { Recording: ['ndjson'] });
}

export async function save(session: Session, range: Range, given?: vscode.Uri): Promise<void> {
  requireFrames(session, 'save', range);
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
  requireFrames(session, 'export', range);
  const destination = given ? { path: pathOf(given), force: false } : await pickExportPath(session, range);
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

export function requireFrames(session: Session, verb: string, range = session.all): void {
  if (session.timeline.length === 0)
    throw new Error(`There are no frames to ${verb} yet. Start a game first.`);
  const [from, to] = session.timeline.spanOf(range);
  if (from === to) throw new Error(`The selection has no frames to ${verb}.`);
}

async function pickExportPath(session: Session, range: Range): Promise<Destination | undefined> {
  const formats = [
    {
      label: 'Web page',
      description: 'the panel and the run in one file, for any browser',
      extension: 'html',
    },
    { label: 'CSV', description: 'for a spreadsheet', extension: 'csv' },
    { label: 'Chrome trace', description: 'for Perfetto', extension: 'json' },
    { label: 'CPU profile', description: 'for VS Code, Chrome or speedscope', extension: 'cpuprofile' },
  ];
  const format = await vscode.window.showQuickPick(formats, { title: 'Export Frames' });
  if (!format) return undefined;
  const { label, extension } = format;
  if (extension === 'cpuprofile' && !session.samples.has(range))
    throw new Error('These frames have no stack samples, so there is no profile to export.');
  return pickDestination('Export Frames', session.hello.name, `.${extension}`, { [label]: [extension] });
}

async function pickDestination(
  title: string,
  game: string,
  extension: string,
  filters: Record<string, string[]>,
): Promise<Destination | undefined> {
  const folder = vscode.Uri.file(workspacePaths().at(0) ?? homedir());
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
  if (!uri) return undefined;
  const typed = pathOf(uri);
  if (typed.toLowerCase().endsWith(extension)) return { path: typed, force: true };
  // The dialog knew nothing of this name, so it has not asked about a file that has it.
  const path = typed.replace(/\.ndjson$/i, '') + extension;
  if (!existsSync(path)) return { path, force: false };
  const question = `${printable(basename(path))} already exists. Replace it?`;
  const answer = await vscode.window.showWarningMessage(question, { modal: true }, 'Replace');
  return answer && { path, force: true };
}

function whileWriting<Result>(writing: Promise<Result>): Thenable<Result> {
  return vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: 'Writing frames' },
    () => writing,
  );
}
