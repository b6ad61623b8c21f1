/** A game's line numbers are those of its files as they were on disk when it started. This follows the edits since. */
import { readFile, stat } from 'node:fs/promises';
import * as vscode from 'vscode';
import type { Hello } from '../../../protocol/messages';
import { type FollowedLine, followLine } from '../../liveGame/followLine';
import type { LiveGame } from '../../liveGame/liveGame';

export const maxFollowedFileBytes = 2 << 20;

/** The lines of a file as a run knew them, or why they are not known. */
type LinesAsRun = string[] | 'changed' | 'unread';

interface RunSources {
  /** In epoch ms. Infinite for a recording that does not say. */
  startedAt: number;
  files: Map<string, Promise<LinesAsRun>>;
  /** The paths of the files whose lines have moved. */
  moved: Set<string>;
}

const runs = new WeakMap<Hello, RunSources>();

/** Lets the runs between which a file did not change share one copy of it. */
const lastRead = new Map<string, { mtimeMs: number; lines: string[] }>();

/** Gives a function from the game's line numbers to the document's. */
export async function followEdits(
  hello: Hello,
  document: vscode.TextDocument,
): Promise<(line: number) => FollowedLine> {
  const before = await linesAsRun(hello, document.uri.fsPath);
  if (typeof before === 'string') {
    const isStale = before === 'changed' || document.isDirty;
    return (line) => ({ line, isStale });
  }
  const after = splitLines(document.getText());
  return (line) =>
    before.length === after.length && before[line - 1] === after[line - 1]
      ? { line, isStale: false }
      : followLine(before, after, line);
}

/** The paths of the files that have gained or lost lines since a run began, as far as the editor has seen. */
export function movedFiles(hello: Hello): string[] {
  return [...(runs.get(hello)?.moved ?? [])];
}

/** Reads each open file when a run begins, and each other file when it is opened, since a save would overwrite it. */
export function keepSources(live: LiveGame): vscode.Disposable {
  let hello: Hello | undefined;
  const look = async (document: vscode.TextDocument) => {
    if (!hello || document.uri.scheme !== 'file') return;
    const { moved } = sourcesOf(hello);
    const before = await linesAsRun(hello, document.uri.fsPath);
    const hasMoved =
      before === 'changed' || (before === 'unread' ? document.isDirty : before.length !== document.lineCount);
    if (hasMoved === moved.has(document.uri.fsPath)) return;
    moved[hasMoved ? 'add' : 'delete'](document.uri.fsPath);
    live.emit('change');
  };
  live.on('change', () => {
    if (!live.game || live.session.hello === hello) return;
    hello = live.session.hello;
    sourcesOf(hello, Date.now());
    vscode.workspace.textDocuments.forEach(look);
  });
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(look),
    vscode.workspace.onDidChangeTextDocument(({ document }) => look(document)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => lastRead.delete(uri.fsPath)),
  );
}

function sourcesOf(hello: Hello, foundAt = Infinity): RunSources {
  const sources = runs.get(hello) ?? {
    startedAt: hello.startedAt ?? foundAt,
    files: new Map(),
    moved: new Set(),
  };
  runs.set(hello, sources);
  return sources;
}

function linesAsRun(hello: Hello, path: string): Promise<LinesAsRun> {
  const { startedAt, files } = sourcesOf(hello);
  const lines = files.get(path) ?? readIfOlder(path, startedAt).catch(() => 'unread' as const);
  files.set(path, lines);
  return lines;
}

async function readIfOlder(path: string, startedAt: number): Promise<LinesAsRun> {
  const { mtimeMs, size } = await stat(path);
  if (Math.floor(mtimeMs) > startedAt) return 'changed';
  if (size > maxFollowedFileBytes) return 'unread';
  const known = lastRead.get(path);
  const lines = known?.mtimeMs === mtimeMs ? known.lines : splitLines(await readFile(path, 'utf8'));
  lastRead.set(path, { mtimeMs, lines });
  return lines;
}

function splitLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}
