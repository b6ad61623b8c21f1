import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { HtmlTagDescriptor, Plugin, ResolvedConfig } from 'vite';
import type declared from '../../types/vite';
import { loopback } from '../../../protocol/hosts';
import { defaultRelayPort } from '../../../protocol/messages';
import { autoScript, autoScriptHeaders, autoScriptName, relayOfScript } from './autoScript';
import { clientAddition, devModules, pluginId, sibling } from './viteModules';
import { relayOver } from './viteRelay';

const socketName = '__frame-stats';
const autoImport = `import 'frame-stats/auto';`;
const clientPattern = /vite\/dist\/client\/client\.m?js($|\?)/;
const commandRelay = `ws://${loopback}:${defaultRelayPort}`;

/** The file that a build gets for each import, and the one that it gets if it is to be measured. */
const builtFiles = new Map([
  ['frame-stats', ['stub.js', 'browser.js']],
  ['frame-stats/auto', ['autoStub.js', 'auto.js']],
]);

export default function frameStats(options: declared.Options = {}): declared.Plugin {
  // The pages of a test run are no game.
  const isAuto = options.auto !== false && !process.env.VITEST;
  let config: ResolvedConfig;
  let isBuild = false;
  const socketPath = () => config.base + socketName;
  const scriptPath = () => `${socketPath()}/${autoScriptName}`;

  /** `own` is an expression for the dev server's socket. In middleware mode there is none. */
  const relayOr = (own: string) => (config.server.middlewareMode ? JSON.stringify(commandRelay) : own);
  const relayOfModule = () =>
    relayOr(`import.meta.url.replace(/^http(s?:..[^/]+).*/, 'ws$1') + ${JSON.stringify(socketPath())}`);
  const modules = () => devModules(relayOfModule());

  const resolver = (): Plugin => ({
    name: 'frame-stats',
    enforce: 'pre',
    resolveId(id, _importer, { ssr }) {
      if (ssr || !id.startsWith('frame-stats')) return undefined;
      if (!isBuild || id === pluginId) return modules()[id] && `\0${id}`;
      const file = builtFiles.get(id)?.[Number(!!options.production)];
      return file && sibling(file);
    },
    load: (id) => (id.startsWith('\0frame-stats') ? modules()[id.slice(1)]?.() : undefined),
  });

  const script = (tag: Omit<HtmlTagDescriptor, 'tag'>): HtmlTagDescriptor => ({ tag: 'script', ...tag });

  const tags = () => {
    if (!isAuto) return undefined;
    if (isBuild)
      return options.production ? [script({ attrs: { type: 'module' }, children: autoImport })] : undefined;
    // A classic script, so that it runs ahead of every script of the page's.
    return [script({ attrs: { src: scriptPath() } })];
  };
  const htmlHook = {
    // A build bundles only what is added early. A dev server would move an early script behind its own.
    get order() {
      return isBuild ? ('pre' as const) : null;
    },
    handler: tags,
    // Vite 2 and 3 know `order` as `enforce`, and `handler` as `transform`.
    get enforce() {
      return this.order;
    },
    transform: tags,
  };

  const plugin: Plugin = {
    ...resolver(),
    config({ root }, { command }) {
      isBuild = command === 'build';
      const plugins = (viteVersion(root) < 5 ? [resolver()] : () => [resolver()]) as () => Plugin[];
      return { optimizeDeps: { exclude: ['frame-stats'] }, worker: { plugins } };
    },
    configResolved: (resolved) => void (config = resolved),
    configureServer(server) {
      // Only a browser's request shows that there is a page: test runners use Vite without a server too.
      let needsWarning = !server.httpServer;
      server.middlewares.use((request, response, next) => {
        if (options.profiling !== false) response.setHeader('Document-Policy', 'js-profiling');
        if (needsWarning && request.url?.includes('frame-stats')) {
          needsWarning = false;
          config.logger.warn(
            '[frame-stats] Vite has no server of its own here. Run "npx --no frame-stats relay".',
          );
        }
        if (request.url !== scriptPath()) return next();
        response.writeHead(200, autoScriptHeaders).end(autoScript(relayOr(relayOfScript)));
      });
      relayOver(server, socketPath(), options);
    },
    transformIndexHtml: htmlHook,
    // A framework that writes its own HTML skips that hook, but its pages still load Vite's client.
    transform: (code, id) =>
      isAuto && clientPattern.test(id)
        ? { code: code + clientAddition(relayOfModule()), map: null }
        : undefined,
  };
  return plugin;
}

/** The major version of the project's Vite, which plugins are told only from 7 on. */
function viteVersion(root = '.'): number {
  try {
    return parseInt(createRequire(resolve(root, 'vite.config.js'))('vite/package.json').version);
  } catch {
    return Infinity;
  }
}
