import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { startRelay } from 'frame-stats/relay';
import type { Page } from 'playwright-core';
import type { GameMessage } from '../../protocol/messages';
import { StatsClient } from '../../src/statsClient';
import { gpuTimerFlags, openBrowser } from '../../test/support/browser';
import { freePort } from '../../test/support/relay';

export interface Site {
  /** Where the relay serves viewers. */
  port: number;
  /** In a process of its own, once the last page has closed. A `?profiling` path gets the profiler's header. */
  open(path: string): Promise<Page>;
  /** Resolves once the page has greeted it. */
  watch(): Promise<{ client: StatsClient; messages: GameMessage[] }>;
}

/** Serves `files`, in which RELAY stands for the host of a relay, to a browser. */
export async function withSite<Result>(
  files: Record<string, string | Buffer>,
  use: (site: Site) => Promise<Result>,
): Promise<Result> {
  const port = await freePort();
  const relay = startRelay({ listen: 0, port });
  const relayHost = `127.0.0.1:${(await relay.ready).port}`;
  const server = createServer(({ url = '' }, response) => {
    const [path, query] = url.split('?');
    const file = files[path] ?? '';
    response.writeHead(200, {
      'Content-Type': path.endsWith('.js') ? 'text/javascript' : 'text/html',
      ...(query?.includes('profiling') && { 'Document-Policy': 'js-profiling' }),
    });
    response.end(typeof file === 'string' ? file.replaceAll('RELAY', relayHost) : file);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { browser, close } = await openBrowser({
    args: [...gpuTimerFlags, '--disable-accelerated-2d-canvas'],
  });
  let page: Page | undefined;
  let client: StatsClient | undefined;
  try {
    return await use({
      port,
      async open(path) {
        client?.close();
        await page?.close();
        page = await browser.newPage();
        await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`);
        return page;
      },
      async watch() {
        const messages: GameMessage[] = [];
        const events = new EventEmitter();
        const onMessage = (message: GameMessage) => void events.emit('message', messages.push(message));
        client = new StatsClient(
          { ports: [port], retryMs: 20 },
          { onMessage, onSkip() {}, onDisconnect() {} },
        );
        await once(events, 'message');
        return { client, messages };
      },
    });
  } finally {
    client?.close();
    await close();
    await relay.close();
    server.close();
  }
}
