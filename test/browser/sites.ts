import { once } from 'node:events';
import { cp, mkdir, mkdtemp, readFile, realpath, rm, symlink } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { after, before, type TestContext } from 'node:test';
import type { Page } from 'playwright-core';
import { type OpenBrowser, openBrowser } from '../support/browser';

const rootDir = resolve(import.meta.dirname, '../..');
export const fixturesDir = join(rootDir, 'test/fixtures/web');

/** Names under `.test` lead to this machine, as its name on a home network would. */
const resolverFlag =
  '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost';

export type Tab = Page & { complaints: string[] };

/** One browser for the tests of a file. Each tab ends with its test. */
export function useBrowser(args: string[] = []) {
  let open: OpenBrowser;
  before(async () => (open = await openBrowser({ args: [resolverFlag, ...args] })));
  after(() => open.close());
  return {
    async openTab(t: TestContext, url: string): Promise<Tab> {
      const tab = Object.assign(await open.page.context().newPage(), { complaints: [] as string[] });
      tab.on('console', (message) => message.type() !== 'debug' && tab.complaints.push(message.text()));
      tab.on('pageerror', (error) => tab.complaints.push(error.message));
      t.after(() => tab.close());
      await tab.goto(url);
      return tab;
    },

    /** Playwright makes its own tabs believe that they are always in front, so these are opened beside it. */
    async openHideableTab(t: TestContext, url: string) {
      const devtools = await open.browser.newBrowserCDPSession();
      const create = async (url: string) => {
        const target = await devtools.send('Target.createTarget', { url });
        t.after(() => devtools.send('Target.closeTarget', target));
        return () => devtools.send('Target.activateTarget', target);
      };
      const hide = await create('about:blank');
      return { hide, show: await create(url) };
    },
  };
}

/** Serves the game that loads the SDK by a script tag. The result gives its URL, with `query` as its options. */
export async function serveScriptGame(t: TestContext) {
  const port = await serveFixture(t, 'script');
  return (query: Record<string, string>, host = '127.0.0.1') =>
    `http://${host}:${port}/?${new URLSearchParams(query)}`;
}

/** Serves a page that makes no call, and gives its URL. With a relay's port, it gets that relay's script tag. */
export async function servePlainGame(
  t: TestContext,
  listen?: number,
  headers = {},
  tail = '',
): Promise<string> {
  const tag = listen ? `<script src="http://127.0.0.1:${listen}/auto.js" crossorigin></script>` : '';
  const port = await serveFixture(t, 'auto', headers, (page) => page.replace('<title>', `${tag}$&`) + tail);
  return `http://127.0.0.1:${port}/`;
}

/** Gives the port. `/sdk/` holds the built SDK. */
async function serveFixture(t: TestContext, folder: string, headers = {}, editPage = (page: string) => page) {
  const server = createServer((request, response) => {
    const path = String(request.url).split('?')[0];
    const name = basename(path) || 'index.html';
    const dir = path.startsWith('/sdk/') ? join(rootDir, 'sdk/dist') : join(fixturesDir, folder);
    const isScript = name.endsWith('.js');
    readFile(join(dir, name), 'utf8').then(
      (text) =>
        response
          .writeHead(200, { ...headers, 'Content-Type': isScript ? 'text/javascript' : 'text/html' })
          .end(isScript ? text : editPage(text)),
      () => response.writeHead(404).end(),
    );
  }).listen(0, '127.0.0.1');
  t.after(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return (server.address() as AddressInfo).port;
}

export async function lineOf(path: string, text: string): Promise<[path: string, line: number]> {
  return [path, (await readFile(path, 'utf8')).split('\n').findIndex((line) => line.includes(text)) + 1];
}

/** A copy of the Vite game, which a test may edit, with the SDK installed. */
export async function copyViteGame(): Promise<{ root: string; remove(): Promise<void> }> {
  const root = await realpath(await mkdtemp(join(tmpdir(), 'frame-stats-vite-')));
  await cp(join(fixturesDir, 'vite'), root, { recursive: true });
  await mkdir(join(root, 'node_modules'));
  await symlink(join(rootDir, 'sdk'), join(root, 'node_modules/frame-stats'), 'junction');
  return { root, remove: () => rm(root, { recursive: true, force: true, maxRetries: 5 }) };
}
