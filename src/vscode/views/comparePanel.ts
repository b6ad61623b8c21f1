import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { Session } from '../../frames/session/session';
import type { Capture } from '../../captures/open';
import { describeRange } from '../../frames/analysis/runs';
import { compare } from '../../frames/compare/compare';
import type { Range } from '../../frames/range';

import { withProgress } from '../failures';
import { pickCapture, readCapture, requireFrames } from '../commands/files';
import { showStatic } from './webview';

interface Side {
  title: string;
  session: Session;
  range: Range;
  /** Which of a file's programs this is. */
  stream?: string;
}

/** Asks for whichever of the two files is not given. */
export async function compareFiles(
  extensionUri: vscode.Uri,
  before?: vscode.Uri,
  after?: vscode.Uri,
): Promise<void> {
  before ??= await pickCapture('Compare: Before');
  after ??= before && (await pickCapture('Compare: After'));
  if (before && after) await show(extensionUri, await readSide(before), await readSide(after));
}

export async function compareWithBaseline(
  extensionUri: vscode.Uri,
  after: Side,
  baseline?: vscode.Uri,
): Promise<void> {
  requireFrames(after.session, 'compare', after.range);
  baseline ??= await pickCapture('Compare With a Baseline');
  if (baseline) await show(extensionUri, await readSide(baseline), after);
}

export function sideOf(uri: vscode.Uri, { session, stream }: Capture, range = session.all): Side {
  return { title: basename(uri.path), session, range, stream };
}

async function readSide(uri: vscode.Uri): Promise<Side> {
  return sideOf(uri, await readCapture(uri));
}

function describeSide({ title, stream, session, range }: Side): string {
  return [title, stream, describeRange(session, range)].filter(Boolean).join(', ');
}

async function show(extensionUri: vscode.Uri, before: Side, after: Side): Promise<void> {
  const comparison = await withProgress('Comparing', (signal) =>
    compare(before, after, { breathe: () => nextTurn().then(() => signal.throwIfAborted()) }),
  );
  const title = `${before.title} ↔ ${after.title}`;
  showStatic(
    vscode.window.createWebviewPanel('frameStats.comparison', title, vscode.ViewColumn.Active),
    extensionUri,
    { type: 'comparison', comparison, titles: [describeSide(before), describeSide(after)] },
  );
}
