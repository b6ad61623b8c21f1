import * as vscode from 'vscode';
import type { PanelController, PanelSource } from '../../panel/controller';
import type { ViewRequest } from '../../panel/messages';
import { showPanel } from './panel';
import { isTab, type WebviewHolder } from './webview';

export const liveTabType = 'frameStats';
export const liveViewId = 'frameStats.view';

type Where = 'tab' | 'view';

/** Keeps the live game's panel in one place at a time, and moves it with all that it shows. */
export class LivePlaces implements vscode.WebviewPanelSerializer, vscode.WebviewViewProvider {
  private open?: { place: WebviewHolder; panel: PanelController };
  /** Set while the panel moves from a tab to the view, so that it does not count as closed in between. */
  private moving?: { request?: ViewRequest };
  /** What the view last showed. VS Code makes the view afresh when the user drags it elsewhere. */
  private viewRequest?: ViewRequest;

  constructor(
    private readonly source: PanelSource,
    private readonly context: Pick<vscode.ExtensionContext, 'extensionUri' | 'globalState'>,
    private readonly onChange: () => void,
  ) {}

  get panel(): PanelController | undefined {
    return this.open?.panel;
  }

  get isOpen(): boolean {
    return !!(this.open ?? this.moving);
  }

  /** Whether the panel is a tab or a visible view. A view is never closed, only put behind the terminal. */
  get isPresent(): boolean {
    return !!this.open && (isTab(this.open.place) || this.open.place.visible);
  }

  /** Opens the panel where it last was, or at `first` if it has never been open. */
  show(first: Where = 'tab'): Promise<void> {
    const last = this.context.globalState.get<Where>('place', first);
    return last === 'view' ? this.showInView() : this.showInTab();
  }

  async showInTab(): Promise<void> {
    if (this.open && isTab(this.open.place)) return this.open.place.reveal();
    const column = vscode.window.activeTextEditor ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
    this.attach(vscode.window.createWebviewPanel(liveTabType, 'Frame Stats', column));
  }

  async showInView(): Promise<void> {
    const { open } = this;
    if (open && isTab(open.place)) {
      this.moving = { request: open.panel.lastRequest };
      open.place.dispose();
    }
    await setInTab(false);
    await vscode.commands.executeCommand(`${liveViewId}.focus`);
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    view.onDidChangeVisibility(this.onChange);
    this.attach(view, this.viewRequest);
  }

  async deserializeWebviewPanel(tab: vscode.WebviewPanel): Promise<void> {
    this.attach(tab);
  }

  private attach(place: WebviewHolder, fallback?: ViewRequest): void {
    const { extensionUri, globalState } = this.context;
    const left = this.open;
    const request = left?.panel.lastRequest ?? this.moving?.request ?? fallback;
    const panel = showPanel(place, this.source, extensionUri, request);
    this.open = { place, panel };
    this.moving = undefined;
    // A restored tab is revived only when first shown, and another may have been opened before that.
    if (left && isTab(left.place)) left.place.dispose();
    place.onDidDispose(() => {
      if (this.open?.place !== place) return;
      this.open = undefined;
      this.viewRequest = isTab(place) ? undefined : panel.lastRequest;
      void setInTab(false);
      this.onChange();
    });
    void setInTab(isTab(place));
    void globalState.update('place', isTab(place) ? 'tab' : 'view');
    this.onChange();
  }
}

/** The manifest hides the view while there is a tab. */
function setInTab(isInTab: boolean): Thenable<unknown> {
  return vscode.commands.executeCommand('setContext', 'frameStats.inTab', isInTab);
}
