import * as vscode from 'vscode';
import type { Session } from '../frames/analysis/session';
import { formatMs, plural } from '../frames/format';
import type { LiveGame } from '../liveGame/liveGame';
import * as settings from './settings';
import { Throttle } from './throttle';

type Blame = Map<number, { hitches: number; lostMs: number }>;

/** Notes, at the end of each line that caused hitches in this run, what they cost. */
export class Annotations implements vscode.Disposable {
  private readonly decoration = vscode.window.createTextEditorDecorationType({
    after: {
      color: new vscode.ThemeColor('editorCodeLens.foreground'),
      fontStyle: 'italic',
      margin: '0 0 0 2em',
    },
    overviewRulerColor: new vscode.ThemeColor('editorOverviewRuler.warningForeground'),
    overviewRulerLane: vscode.OverviewRulerLane.Right,
  });
  private readonly throttle = new Throttle(400, () => this.update());
  private readonly drawn = new WeakMap<vscode.TextEditor, string>();
  /** Files whose lines have moved since the game started, so that its line numbers no longer fit. */
  private readonly outdated = new Set<string>();
  private run?: object;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly live: LiveGame) {
    const update = () => this.throttle.request();
    live.on('change', update);
    this.subscriptions = vscode.Disposable.from(
      this.decoration,
      this.throttle,
      settings.onChange(['annotations'], update),
      vscode.window.onDidChangeVisibleTextEditors(update),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (!contentChanges.some(({ range, text }) => !range.isSingleLine || text.includes('\n'))) return;
        if (document.uri.scheme === 'file') this.outdated.add(document.uri.fsPath);
        update();
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private update(): void {
    const { session } = this.live;
    if (this.run !== session.hello) this.outdated.clear();
    this.run = session.hello;
    const editors = vscode.window.visibleTextEditors.filter(({ document }) => document.uri.scheme === 'file');
    const blamed = editors.length && settings.isOn('annotations') ? blameByFile(session) : undefined;
    for (const editor of editors) {
      const path = editor.document.uri.fsPath;
      this.draw(editor, this.outdated.has(path) ? undefined : blamed?.get(path));
    }
  }

  private draw(editor: vscode.TextEditor, blame: Blame | undefined): void {
    const notes = [...(blame ?? [])]
      .filter(([line]) => line >= 1 && line <= editor.document.lineCount)
      .map(
        ([line, cost]) =>
          [line, `${plural(cost.hitches, 'hitch')}, ${formatMs(cost.lostMs)} ms lost`] as const,
      );
    if ((this.drawn.get(editor) ?? '') === notes.join()) return;
    this.drawn.set(editor, notes.join());
    editor.setDecorations(
      this.decoration,
      notes.map(([line, contentText]) => {
        const { end } = editor.document.lineAt(line - 1).range;
        return { range: new vscode.Range(end, end), renderOptions: { after: { contentText } } };
      }),
    );
  }
}

function blameByFile(session: Session): Map<string, Blame> {
  const run = session.runs.at(-1);
  const byUrl = new Map<string, Blame>();
  for (const tally of run?.hello === session.hello ? session.causes.in(run.range) : []) {
    const site = tally.cause?.site;
    if (!site) continue;
    const blame: Blame = byUrl.get(site.url) ?? new Map();
    const cost = blame.get(site.line) ?? { hitches: 0, lostMs: 0 };
    byUrl.set(
      site.url,
      blame.set(site.line, { hitches: cost.hitches + tally.hitches, lostMs: cost.lostMs + tally.lostMs }),
    );
  }
  // By way of a Uri, which spells a Windows path as the editor does.
  return new Map(
    [...byUrl].map(([url, blame]) => [vscode.Uri.file(url.replace(/^[\\/]+/, '/')).fsPath, blame]),
  );
}
