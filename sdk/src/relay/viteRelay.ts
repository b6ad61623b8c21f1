import type { IncomingMessage } from 'node:http';
import { pathToFileURL } from 'node:url';
import type { ViteDevServer } from 'vite';
import type declared from '../../types/vite';
import { isLoopback } from '../../../protocol/hosts';
import { Gateway } from './gateway';
import { originsOfHost, parseUrl } from './origins';

/** A page that has loaded its last script this long ago, and has not connected, is worth a warning. */
const connectWithinMs = 5000;

const noPageWarning =
  'A page has loaded, but has not connected. It does once it draws, asks for an animation frame or calls ' +
  "startStatsServer. If it has, look in its console, or put import 'frame-stats/auto' ahead of the game's code.";

/** Makes the dev server a relay, at `socketPath`. */
export function relayOver(
  server: ViteDevServer,
  socketPath: string,
  { port, origins = [] }: declared.Options,
): void {
  const { httpServer, config } = server;
  if (!httpServer) return;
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
  const warning = new NoPageWarning(() => config.logger.warn(`[frame-stats] ${noPageWarning}`));
  httpServer.on('request', (request: IncomingMessage) => warning.onRequest(request));
  httpServer.on('upgrade', (request, socket, head) => {
    if (!request.url?.startsWith(socketPath)) return;
    warning.cancel();
    gateway.upgrade(request, socket, head);
  });
  httpServer.once('close', () => {
    warning.cancel();
    void gateway.close();
  });
}

/** Warns at most once, if a browser has loaded a page and no page has ever connected. */
class NoPageWarning {
  private timer?: NodeJS.Timeout;
  private isSettled = false;

  constructor(private readonly warn: () => void) {}

  onRequest({ headers }: IncomingMessage): void {
    const isPage = headers.accept?.includes('text/html');
    const isStillLoading = this.timer && headers['sec-fetch-dest'] === 'script';
    if (this.isSettled || !(isPage || isStillLoading)) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.cancel();
      this.warn();
    }, connectWithinMs).unref();
  }

  cancel(): void {
    this.isSettled = true;
    clearTimeout(this.timer);
  }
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
