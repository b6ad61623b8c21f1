import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { Session } from '../frames/analysis/session';
import { compare } from '../frames/compare/compare';
import type { Range } from '../frames/range';

import { withProgress } from './failures';
import { pickCapture, readCapture, requireFrames } from './fileCommands';
import { showStatic } from './webview';

interface Side {
  title: string;
  session: Session;
  range: Range;
}

/** Asks for whichever of the two files is not given. */
export async function compareFiles(
  extensionUri: vscode.Uri,
  before?: vscode.Uri,
  after?: vscode.Uri,
): Promise<void> {
  before ??= await pickCapture('Compare: Before');
  after ??= before && (await pickCapture('Compare: After'));
  if (before && after) await show(extensionUri, await sideOf(before), await sideOf(after));
}

export async function compareWithBaseline(
  extensionUri: vscode.Uri,
  after: Side,
  baseline?: vscode.Uri,
): Promise<void> {
  requireFrames(after.session, 'compare');
  baseline ??= await pickCapture('Compare With a Baseline');
  if (baseline) await show(extensionUri, await sideOf(baseline), after);
}

async function sideOf(uri: vscode.Uri): Promise<Side> {
  const { session } = await readCapture(uri);
  return { title: basename(uri.path), session, range: session.all };
}

async function show(extensionUri: vscode.Uri, before: Side, after: Side): Promise<void> {
  const comparison = await withProgress('Comparing', (signal) =>
    compare(before, after, { breathe: () => nextTurn().then(() => signal.throwIfAborted()) }),
  );
  const titles: [string, string] = [before.title, after.title];
  showStatic(
    vscode.window.createWebviewPanel('frameStats.comparison', titles.join(' ↔ '), vscode.ViewColumn.Active),
    extensionUri,
    {
      type: 'comparison',
      comparison,
      titles,
    },
  );
}
