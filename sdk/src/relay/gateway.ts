import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { printable } from '../../../protocol/printable';
import { whyForbidden } from './origins';
import { ServedPage } from './servedPage';

/** Room for a full batch, with its notices. */
export const maxPageMessageBytes = 4 << 20;
export const maxPages = 16;

/** A refused page keeps trying, and each reason is worth saying once. */
const maxLoggedRefusals = 32;

export interface GatewayOptions {
  port?: number;
  root: string;
  /** The origins that are allowed besides loopback ones, for a request with this `Host`. */
  origins(host: string | undefined): readonly string[];
  /** The URL at which this machine reads a path of the server that the pages came from, if that is known. */
  localUrl?(path: string): string | undefined;
  log?(message: string, isProblem: boolean): void;
}

/** Admits pages' WebSockets from any HTTP server: the relay's own, or Vite's. */
export class Gateway {
  private readonly sockets = new WebSocketServer({ noServer: true, maxPayload: maxPageMessageBytes });
  private readonly pages = new Set<ServedPage>();
  private readonly refusals = new Set<string>();

  constructor(private readonly options: GatewayOptions) {}

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const refusal =
      this.pages.size >= maxPages
        ? `${maxPages} are connected already`
        : whyForbidden(request.headers, this.options.origins(request.headers.host));
    if (refusal) return this.refuse(socket, refusal);
    const { port, root } = this.options;
    const origin = String(request.headers.origin);
    const localUrl = (url: string) =>
      (url.startsWith(`${origin}/`) && this.options.localUrl?.(url.slice(origin.length))) || url;
    this.sockets.handleUpgrade(request, socket, head, (webSocket) => {
      const page = new ServedPage(webSocket, {
        port,
        root,
        localUrl,
        log: (message, isProblem) => this.log(message, isProblem),
      });
      this.pages.add(page);
      void page.closed.then(() => this.pages.delete(page));
    });
  }

  async close(): Promise<void> {
    this.sockets.close();
    for (const socket of this.sockets.clients) socket.terminate();
    await Promise.all([...this.pages].map((page) => page.closed));
  }

  private refuse(socket: Duplex, reason: string): void {
    socket.on('error', () => socket.destroy());
    socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => socket.destroy());
    if (this.refusals.has(reason) || this.refusals.size >= maxLoggedRefusals) return;
    this.refusals.add(reason);
    this.log(`Refused a page, because ${reason}.`, true);
  }

  private log(message: string, isProblem: boolean): void {
    this.options.log?.(printable(message), isProblem);
  }
}
