import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { Capture } from '../../captures/open';
import { describeRange } from '../../frames/analysis/runs';
import { compareBothWays } from '../../frames/compare/compare';
import { helloOf, type RunFrames } from '../../frames/compare/side';
import { type LaterFrames, sinceBaseline } from '../../frames/compare/sinceBaseline';
import type { ComparisonMessage } from '../../panel/comparisonMessage';
import type { FromPanel } from '../../panel/messages';
import { pickCapture, readCapture, requireFrames } from '../commands/files';
import { showFailure, withProgress } from '../failures';
import { openSite } from '../source/openSite';
import { loadWebview } from './webview';

const viewType = 'frameStats.comparison';

interface TitledFrames extends RunFrames {
  title: string;
  /** Which of a file's programs this is, or which of a live game's frames. */
  detail?: string;
  isFile?: boolean;
}

/** After a reload, VS Code hands back the comparison that the page kept. */
export function registerComparisons(extensionUri: vscode.Uri): vscode.Disposable {
  return vscode.window.registerWebviewPanelSerializer(viewType, {
    deserializeWebviewPanel(panel, state?: { page?: ComparisonMessage }) {
      if (state?.page) serve(panel, extensionUri, state.page);
      else panel.dispose();
      return Promise.resolve();
    },
  });
}

/** Asks for whichever of the two files is not given. The older one is Before. */
export async function compareFiles(
  extensionUri: vscode.Uri,
  one?: vscode.Uri,
  other?: vscode.Uri,
): Promise<void> {
  one ??= await pickCapture('Compare: First File');
  other ??= one && (await pickCapture('Compare: Second File'));
  if (!one || !other) return;
  const [first, second] = [await readSide(one), await readSide(other)];
  // When a run began outlasts a copy or a download, which the time of its file does not.
  let times = [first, second].map((side) => helloOf(side).startedAt ?? NaN);
  if (!(times[0] - times[1]))
    times = await Promise.all([one, other].map(async (uri) => (await vscode.workspace.fs.stat(uri)).mtime));
  await (times[0] <= times[1] ? show(extensionUri, first, second) : show(extensionUri, second, first));
}

export async function compareWithBaseline(
  extensionUri: vscode.Uri,
  after: TitledFrames,
  baseline?: vscode.Uri,
): Promise<void> {
  requireFrames(after.session, 'compare', after.range);
  baseline ??= await pickCapture('Compare With a Baseline');
  if (!baseline) return;
  const before = await readSide(baseline);
  const { range, since }: LaterFrames = after.isFile ? after : sinceBaseline(after, before);
  const [from, to] = after.session.timeline.spanOf(range);
  if (from === to)
    throw new Error(`No frames have come since ${since}. Let the game run, and compare again.`);
  await show(extensionUri, before, since ? { ...after, range, detail: `since ${since}` } : after);
}

export function sideOf(uri: vscode.Uri, { session, stream }: Capture, range = session.all): TitledFrames {
  return { title: basename(uri.path), session, range, detail: stream, isFile: true };
}

async function readSide(uri: vscode.Uri): Promise<TitledFrames> {
  return sideOf(uri, await readCapture(uri));
}

async function show(extensionUri: vscode.Uri, before: TitledFrames, after: TitledFrames): Promise<void> {
  const [comparison, swapped] = await withProgress('Comparing', (signal) =>
    compareBothWays(before, after, { breathe: () => nextTurn().then(() => signal.throwIfAborted()) }),
  );
  const describe = ({ title, detail, session, range }: TitledFrames) => {
    return { title, detail: [detail, describeRange(session, range)].filter(Boolean).join(', ') };
  };
  const sides = { before: describe(before), after: describe(after) };
  const panel = vscode.window.createWebviewPanel(viewType, 'Comparison', vscode.ViewColumn.Active);
  serve(panel, extensionUri, { type: 'comparison', comparison, swapped, sides, hello: helloOf(after) });
}

function serve(panel: vscode.WebviewPanel, extensionUri: vscode.Uri, page: ComparisonMessage): void {
  const setTitle = () => (panel.title = `${page.sides.before.title} ↔ ${page.sides.after.title}`);
  panel.webview.onDidReceiveMessage((message: FromPanel) => {
    if (message.type === 'open')
      return openSite(message.site, page.hello, extensionUri, panel.viewColumn).catch(showFailure);
    if (message.type === 'swap') {
      const { comparison, swapped, sides } = page;
      page = {
        ...page,
        comparison: swapped,
        swapped: comparison,
        sides: { before: sides.after, after: sides.before },
      };
      setTitle();
    }
    return panel.webview.postMessage(page);
  });
  setTitle();
  loadWebview(panel, extensionUri);
}
