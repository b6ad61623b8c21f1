/** Does for an exported page what the extension does for the panel in the editor. */
import type { Site } from '../../protocol/messages';
import { whereOf } from '../../src/frames/functions';
import type { Session } from '../../src/frames/session/session';
import { PanelController } from '../../src/panel/controller';
import type { FromPanel, ToPanel } from '../../src/panel/messages';
import { readEmbeddedRecording } from './recording';

const toastMs = 4000;

/** An event of our own making reaches the page's listener without a copy of its data, and no other window can see it. */
function post(data: ToPanel): void {
  setTimeout(() => dispatchEvent(new MessageEvent('message', { data })));
}

function controllerOf(session: Session): PanelController {
  const { name } = session.hello;
  document.title = `${name} · Frame Stats`;
  return new PanelController(
    { isVisible: true, post, open: copyPlace, showFailure: (error) => showToast(String(error)) },
    {
      session,
      isLive: false,
      describe: () => ({ status: { state: 'file', name, format: 'Frame Stats report' }, choices: 1 }),
      act() {},
    },
  );
}

/** The page has no source code to open, so it hands over the place in the form that editors take. */
async function copyPlace(site: Site): Promise<void> {
  const place = whereOf(site) ?? '';
  try {
    await navigator.clipboard.writeText(place);
    showToast(`Copied ${place}`);
  } catch {
    showToast(place);
  }
}

function showToast(text: string): void {
  document.querySelector('.toast')?.remove();
  const toast = Object.assign(document.createElement('div'), { className: 'toast', role: 'status' });
  document.body.appendChild(toast).textContent = text;
  setTimeout(() => toast.remove(), toastMs);
}

/** The panel and its toolkit read their colours again when the body's class changes, as it does in the editor. */
function followColorScheme(): void {
  const dark = matchMedia('(prefers-color-scheme: dark)');
  const apply = () => {
    document.body.classList.toggle('vscode-dark', dark.matches);
    document.body.classList.toggle('vscode-light', !dark.matches);
  };
  dark.addEventListener('change', apply);
  apply();
}

const controller = readEmbeddedRecording().then(controllerOf);

function postMessage(message: FromPanel): void {
  controller.then(
    (ready) => ready.receive(message),
    () => post({ type: 'failure', message: 'The recording inside it is damaged. Export it again.' }),
  );
}

followColorScheme();
Object.assign(globalThis, { acquireVsCodeApi: () => ({ postMessage, getState() {}, setState() {} }) });
