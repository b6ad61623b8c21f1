import * as vscode from 'vscode';
import type { ToPanel } from '../../panel/messages';

/** The hash of an empty string: the toolkit adds an empty style element, and fills it through the CSSOM. */
const emptyStyle = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='";

/** Where a page is shown: an editor tab, or a view in the bottom panel or a side bar. */
export type WebviewHolder = vscode.WebviewPanel | vscode.WebviewView;

export function isTab(place: WebviewHolder): place is vscode.WebviewPanel {
  return 'reveal' in place;
}

/** Loads the panel's page. Nothing of a game or a file is ever written into it. */
export function loadWebview(place: WebviewHolder, extensionUri: vscode.Uri): void {
  const { webview } = place;
  const folder = vscode.Uri.joinPath(extensionUri, 'dist');
  const uri = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(folder, file)).toString();
  const nonce = crypto.randomUUID();
  const icon = (theme: string) => vscode.Uri.joinPath(extensionUri, 'media', `tab-${theme}.svg`);
  if (isTab(place)) place.iconPath = { light: icon('light'), dark: icon('dark') };
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [folder] };
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource} ${emptyStyle}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Frame Stats</title>
    <link rel="stylesheet" href="${uri('webview.css')}">
  </head>
  <body class="${isTab(place) ? 'in-tab' : 'in-view'}"><script nonce="${nonce}" src="${uri('webview.js')}"></script></body>
</html>`;
}

/** Loads a page that never changes. The page says that it is ready each time it is shown, and is answered with `message`. */
export function showStatic(
  panel: vscode.WebviewPanel,
  extensionUri: vscode.Uri,
  message: ToPanel,
): vscode.Disposable {
  const answering = panel.webview.onDidReceiveMessage(() => panel.webview.postMessage(message));
  loadWebview(panel, extensionUri);
  return answering;
}
