import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Plugin, ViteDevServer } from 'vite';
import type declared from '../../types/vite';
import { instanceKey } from '../browser/instance';
import { isLoopback } from '../protocol/hosts';
import { Gateway } from './gateway';
import { originsOfHost, parseUrl } from './origins';

const devModuleId = '\0frame-stats';
const socketName = '__frame-stats';

/** Forward slashes, as Vite's ids have on every system. */
function sibling(file: string): string {
  return fileURLToPath(new URL(file, import.meta.url)).replaceAll('\\', '/');
}

/** The browser SDK, pointed at the dev server, and told of hot updates. */
function devModule(socketPath: string): string {
  const sdk = JSON.stringify(sibling('browser.js'));
  return `import { startStatsServer as start } from ${sdk};
export { attachStats } from ${sdk};
const relay = import.meta.url.replace(/^http(s?:..[^/]+).*/, 'ws$1') + ${JSON.stringify(socketPath)};
export const startStatsServer = (options) => start({ ...options, relay: options?.relay ?? relay });
let running;
import.meta.hot?.on('vite:beforeUpdate', () => (running = globalThis.${instanceKey}));
import.meta.hot?.on('vite:afterUpdate', ({ updates }) => {
  const changedCode = updates.some((update) => update.type === 'js-update' && !/\\.(s?css|sass|less)($|\\?)/.test(update.path));
  if (changedCode && running === globalThis.${instanceKey}) running?.restart();
});
`;
}

export default function frameStats(options: declared.Options = {}): declared.Plugin {
  let isBuild = false;
  let socketPath = '';

  const resolver = (): Plugin => ({
    name: 'frame-stats',
    enforce: 'pre',
    resolveId(id, _importer, { ssr }) {
      if (id !== 'frame-stats' || ssr || (isBuild && options.production)) return undefined;
      return isBuild ? sibling('stub.js') : devModuleId;
    },
    load: (id) => (id === devModuleId ? devModule(socketPath) : undefined),
  });

  const plugin: Plugin = {
    ...resolver(),
    config: () => ({ optimizeDeps: { exclude: ['frame-stats'] }, worker: { plugins: () => [resolver()] } }),
    configResolved(config) {
      isBuild = config.command === 'build';
      socketPath = config.base + socketName;
    },
    configureServer(server) {
      if (options.profiling !== false) {
        server.middlewares.use((_request, response, next) => {
          response.setHeader('Document-Policy', 'js-profiling');
          next();
        });
      }
      relayOver(server, socketPath, options);
    },
  };
  return plugin;
}

function relayOver(
  server: ViteDevServer,
  socketPath: string,
  { port, origins = [] }: declared.Options,
): void {
  const { httpServer, config } = server;
  if (!httpServer) {
    return config.logger.warn(
      '[frame-stats] Vite has no server of its own here. Run "frame-stats relay", and pass { relay }.',
    );
  }
  // `true` lets any site point its name at this machine, so it allows nothing here.
  const { allowedHosts } = config.server;
  const gateway = new Gateway({
    port,
    root: config.root,
    origins: (host) => [
      ...originsOfHost(host, Array.isArray(allowedHosts) ? allowedHosts : []),
      ...(config.server.origin ? [config.server.origin] : []),
      ...origins,
    ],
    localUrl: (path) => localUrl(server, path),
    log: (message, isProblem) => isProblem && config.logger.warn(`[frame-stats] ${message}`),
  });
  httpServer.on('upgrade', (request, socket, head) => {
    if (request.url === socketPath) gateway.upgrade(request, socket, head);
  });
  httpServer.once('close', () => void gateway.close());
}

/** A viewer fetches a script for its source map, and takes the file's place from the same URL. */
function localUrl({ resolvedUrls, config }: ViteDevServer, path: string): string | undefined {
  const local = resolvedUrls?.local.map(parseUrl).find((url) => url && isLoopback(url.hostname));
  if (!local) return undefined;
  const { base, root } = config;
  if (base === '/' || !path.startsWith(base) || path.startsWith(`${base}@`)) return local.origin + path;
  // A viewer would take the base for a folder. Vite serves each file by its full path too.
  return `${local.origin}${base}@fs${pathToFileURL(root).pathname}/${path.slice(base.length)}`;
}
