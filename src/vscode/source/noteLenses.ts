import * as vscode from 'vscode';
import { forLabel } from '../escape';

/** The editor does not tell its width. A note after a line longer than this would be out of sight on a laptop. */
const visibleColumns = { alone: 80, split: 44 };

export type LineNote = [line: number, text: string];

/** Shows a note above its line, where the end of the line may be out of sight. */
export class NoteLenses implements vscode.CodeLensProvider, vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChangeCodeLenses = this.changes.event;
  private readonly notes = new WeakMap<vscode.TextDocument, LineNote[]>();
  private readonly registration = vscode.languages.registerCodeLensProvider({ scheme: 'file' }, this);

  /** Shows those of a document's notes that need a lens, and gives back the others. */
  take(document: vscode.TextDocument, notes: LineNote[]): LineNote[] {
    const isOn = vscode.workspace.getConfiguration('editor', document).get('codeLens');
    const columns = visibleColumns[vscode.window.tabGroups.all.length > 1 ? 'split' : 'alone'];
    const taken = notes.filter(([line]) => isOn && document.lineAt(line - 1).text.length > columns);
    if (taken.join() !== (this.notes.get(document) ?? []).join()) {
      this.notes.set(document, taken);
      this.changes.fire();
    }
    return notes.filter((note) => !taken.includes(note));
  }

  provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
    return (this.notes.get(document) ?? []).map(
      ([line, text]) =>
        new vscode.CodeLens(new vscode.Range(line - 1, 0, line - 1, 0), {
          title: `$(pulse) ${forLabel(text)}`,
          command: 'frameStats.show',
        }),
    );
  }

  dispose(): void {
    this.registration.dispose();
    this.changes.dispose();
  }
}
