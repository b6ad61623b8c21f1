import type * as vscode from 'vscode';
import { PanelController, type PanelHost, type PanelSource } from '../../panel/controller';
import type { FromPanel, ViewRequest } from '../../panel/messages';
import { showFailure } from '../failures';
import { openSite } from '../source/openSite';
import { isTab, loadWebview, type WebviewHolder } from './webview';

/** Loads the panel into a tab or a view, with a controller that lasts as long as that does. */
export function showPanel(
  holder: WebviewHolder,
  source: PanelSource,
  extensionUri: vscode.Uri,
  inherited?: ViewRequest,
): PanelController {
  const host: PanelHost = {
    get isVisible() {
      return holder.visible;
    },
    post: (message) => void holder.webview.postMessage(message),
    open: (site, hello) => openSite(site, hello, extensionUri, isTab(holder) ? holder.viewColumn : undefined),
    showFailure,
  };
  const controller = new PanelController(host, source, inherited);
  holder.webview.onDidReceiveMessage((message: FromPanel) => controller.receive(message));
  if (isTab(holder)) holder.onDidChangeViewState(() => controller.refresh());
  else holder.onDidChangeVisibility(() => controller.refresh());
  holder.onDidDispose(() => controller.dispose());
  loadWebview(holder, extensionUri);
  return controller;
}
