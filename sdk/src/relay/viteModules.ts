/** The modules that the Vite plugin makes up for a dev server. */
import { fileURLToPath } from 'node:url';
import { instanceKey } from '../browser/instance';
import { autoScript } from './autoScript';

/** The module that begins a new run after each hot update. */
const hotId = 'frame-stats/hot';

/** A game that imports its own Vite config imports the plugin too, which cannot run in a page. */
export const pluginId = 'frame-stats/vite';

/** Forward slashes, as Vite's ids have on every system. */
export function sibling(file: string): string {
  return fileURLToPath(new URL(file, import.meta.url)).replaceAll('\\', '/');
}

/** `relay` is an expression for the relay's URL. */
export function devModules(relay: string): Record<string, (() => string) | undefined> {
  const sdk = JSON.stringify(sibling('browser.js'));
  return {
    // The browser SDK, pointed at the dev server. The hooks are told to leave the frames to the page.
    'frame-stats': () => `import '${hotId}';
import { startStatsServer as start } from ${sdk};
export { attachStats } from ${sdk};
globalThis.${instanceKey} ??= null;
export const startStatsServer = (options) => start({ ...options, relay: options?.relay ?? ${relay} });
`,
    'frame-stats/auto': () => `${autoScript(relay)}import '${hotId}';\n`,
    [pluginId]: () => `export default () => ({ name: 'frame-stats' });\n`,
    [hotId]: () => `let running;
import.meta.hot?.on('vite:beforeUpdate', () => (running = globalThis.${instanceKey}));
import.meta.hot?.on('vite:afterUpdate', ({ updates }) => {
  const changedCode = updates.some((update) => update.type === 'js-update' && !/\\.(s?css|sass|less)($|\\?)/.test(update.path));
  if (changedCode && running === globalThis.${instanceKey}) running?.restart();
});
`,
  };
}

/** For the end of Vite's own client, which a worker may load too. It adds no hooks to a page that has them already. */
export function clientAddition(relay: string): string {
  return `\n;if (globalThis.document) {${autoScript(relay)}import('${hotId}');}\n`;
}
