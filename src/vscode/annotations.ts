import * as vscode from 'vscode';
import { type LineNotes, lineNotesOf } from '../frames/session/lineNotes';
import type { LiveGame } from '../liveGame/liveGame';
import { localPath } from '../symbols/paths';
import * as settings from './settings';
import { Throttle } from '../panel/throttle';

/** Notes, at the end of each line that is hot or caused hitches in this run, what it costs. */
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
  private readonly throttle = new Throttle(1000, () => this.update());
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
    const notes =
      editors.length && settings.isOn('annotations')
        ? byEditorPath(lineNotesOf(session), session.hello.root)
        : undefined;
    for (const editor of editors) {
      const path = editor.document.uri.fsPath;
      this.draw(editor, this.outdated.has(path) ? undefined : notes?.get(path));
    }
  }

  private draw(editor: vscode.TextEditor, byLine: Map<number, string> | undefined): void {
    const notes = [...(byLine ?? [])].filter(([line]) => line >= 1 && line <= editor.document.lineCount);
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

/** By way of a Uri, which spells a Windows path as the editor does. */
function byEditorPath(notes: LineNotes, root: string | undefined): LineNotes {
  return new Map(
    [...notes].flatMap(([url, lines]) => {
      const path = localPath(url, root);
      return path ? [[vscode.Uri.file(path).fsPath, lines] as const] : [];
    }),
  );
}
