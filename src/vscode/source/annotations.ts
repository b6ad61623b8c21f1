import * as vscode from 'vscode';
import type { Hello } from '../../../protocol/messages';
import { type LineNotes, lineNotesOf } from '../../frames/session/lineNotes';
import type { LiveGame } from '../../liveGame/liveGame';
import { localPath } from '../../symbols/paths';
import { showFailure } from '../failures';
import { followEdits, keepSources } from './edits';
import { type LineNote, NoteLenses } from './noteLenses';
import * as settings from '../settings';
import { Throttle } from '../../panel/throttle';

/** Puts a note of its cost on each line that is hot, or that caused hitches, in the current run. */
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
  private readonly lenses = new NoteLenses();
  private readonly throttle = new Throttle(1000, () => this.update());
  private readonly drawn = new WeakMap<vscode.TextEditor, string>();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly live: LiveGame) {
    const update = () => this.throttle.request();
    live.on('change', update);
    this.subscriptions = vscode.Disposable.from(
      this.decoration,
      this.lenses,
      this.throttle,
      settings.onChange(['annotations'], update),
      vscode.window.onDidChangeVisibleTextEditors(update),
      vscode.workspace.onDidChangeTextDocument(({ document }) => document.uri.scheme === 'file' && update()),
      keepSources(live),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private update(): void {
    const { session } = this.live;
    const editors = vscode.window.visibleTextEditors.filter(({ document }) => document.uri.scheme === 'file');
    const notes =
      editors.length && settings.isOn('annotations')
        ? byEditorPath(lineNotesOf(session), session.hello.root)
        : undefined;
    for (const editor of editors)
      this.draw(editor, session.hello, notes?.get(editor.document.uri.fsPath)).catch(showFailure);
  }

  private async draw(editor: vscode.TextEditor, hello: Hello, byLine?: Map<number, string>): Promise<void> {
    const { document } = editor;
    const follow = byLine && (await followEdits(hello, document));
    const placed = [...(byLine ?? [])]
      .map(([lineAsRun, note]): LineNote => {
        const { line = 0, isStale } = follow?.(lineAsRun) ?? {};
        return [line, isStale ? `${note} (stale: edited since the game started)` : note];
      })
      .filter(([line]) => line >= 1 && line <= document.lineCount);
    const notes = this.lenses.take(document, placed);
    const drawn = `${document.version} ${notes.join()}`;
    if (this.drawn.get(editor) === drawn) return;
    this.drawn.set(editor, drawn);
    editor.setDecorations(
      this.decoration,
      notes.map(([line, contentText]) => {
        const { end } = document.lineAt(line - 1).range;
        return { range: new vscode.Range(end, end), renderOptions: { after: { contentText } } };
      }),
    );
  }
}

/** Keys the notes by file path. The path goes through a Uri, which spells a Windows path as the editor does. */
function byEditorPath(notes: LineNotes, root: string | undefined): LineNotes {
  return new Map(
    [...notes].flatMap(([url, lines]) => {
      const path = localPath(url, root);
      return path ? [[vscode.Uri.file(path).fsPath, lines] as const] : [];
    }),
  );
}
