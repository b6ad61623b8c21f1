import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { appendFile, readdir, readFile, writeFile } from 'node:fs/promises';
import { createServer as createHttpServer } from 'node:http';
import { join } from 'node:path';
import { test, type TestContext } from 'node:test';
import basicSsl from '@vitejs/plugin-basic-ssl';
import frameStats from 'frame-stats/vite';
import { build, createLogger, createServer, type InlineConfig, type Plugin, preview } from 'vite';
import { freePort, Watcher } from '../support/relay';
import { copyViteGame, lineOf, useBrowser } from './sites';

const { openTab } = useBrowser(['--ignore-certificate-errors']);

const quiet: InlineConfig = { configFile: false, logLevel: 'silent' };

const plainLoop =
  'requestAnimationFrame(function tick() { requestAnimationFrame(tick); });\nimport.meta.hot?.accept();';

async function serveGame(t: TestContext, options: frameStats.Options = {}, config: InlineConfig = {}) {
  const { root, remove } = await copyViteGame();
  const [port, devPort] = [options.port ?? (await freePort()), await freePort()];
  const server = await createServer({
    ...quiet,
    ...config,
    root,
    plugins: [frameStats({ ...options, port }), config.plugins],
    server: { host: '127.0.0.1', port: devPort, strictPort: true, ...config.server },
  });
  t.after(() => server.close().then(remove));
  await server.listen();
  return {
    root,
    server,
    port,
    url: (host = '127.0.0.1') =>
      `${server.config.server.https ? 'https' : 'http'}://${host}:${devPort}${config.base ?? '/'}`,
  };
}

async function watchGame(t: TestContext, options?: frameStats.Options, config?: InlineConfig, host?: string) {
  const game = await serveGame(t, options, config);
  const tab = await openTab(t, game.url(host));
  const watcher = new Watcher(t, game.port);
  await watcher.until(() => watcher.frames.length > 10);
  const source = (name: string) => join(game.root, 'src', name);

  /** Plants a slow function until a hitch has it, or its entry point, as its cause: sampling begins in its own time. */
  const findCause = async (name: string) => {
    watcher.live.setSampling(true);
    for (;;) {
      const profiles = watcher.notices('profile').length;
      await tab.evaluate('game.plant(200)');
      await watcher.until(() => watcher.notices('profile').length > profiles);
      const hitch = watcher.session.causes.in(watcher.session.all).find(({ cause }) => cause?.label === name);
      if (hitch?.cause?.site) return [hitch.cause.site.url, hitch.cause.site.line];
    }
  };
  return { ...game, tab, watcher, source, findCause };
}

const setUps: [string, InlineConfig, string?][] = [
  ['at the root', {}],
  ['under a base', { base: '/games/ring/' }],
  ['with a self-signed certificate', { plugins: [basicSsl()] }],
  ['by a name that the dev server allows', { server: { allowedHosts: ['desk.test'] } }, 'desk.test'],
];

for (const [how, config, host] of setUps) {
  test(`in a page opened ${how}, zones and sampled causes lead to their lines in the source`, async (t) => {
    const { tab, watcher, source, findCause } = await watchGame(t, {}, config, host);
    const zone = await watcher.until(() => watcher.session.zoneSites.get('physics'));
    assert.deepEqual([zone.url, zone.line], await lineOf(source('main.ts'), "zone('physics')"));
    assert.deepEqual(
      await findCause('rebuildNavMesh'),
      await lineOf(source('causes.ts'), 'function rebuildNavMesh'),
    );
    assert.deepEqual(tab.complaints, []);
  });
}

test('without the profiler, the function that the browser called has its place in the source', async (t) => {
  const { source, watcher } = await watchGame(t, { profiling: false });
  const activities = () => watcher.notices('spans').flatMap(({ activities }) => activities);
  const { calls } = await watcher.until(() => activities().find(({ name }) => name === 'animation'));
  assert.deepEqual([calls[0].url, calls[0].line], await lineOf(source('main.ts'), 'function tick'));
});

test('causes are found in a game that records frames by a clock of its own', async (t) => {
  const { tab, source, findCause } = await watchGame(t);
  await tab.evaluate(`{
    let startMs = performance.now();
    game.stats.frame = () => game.stats.record(startMs + 5e6, -startMs + (startMs = performance.now()));
  }`);
  assert.deepEqual(
    await findCause('rebuildNavMesh'),
    await lineOf(source('causes.ts'), 'function rebuildNavMesh'),
  );
});

test('a name that the dev server does not list cannot use it as a relay', async (t) => {
  const { url } = await serveGame(t, {}, { server: { allowedHosts: true } });
  const tab = await openTab(t, url('other.test'));
  assert.ok(await tab.evaluate('game.stats.ready.then(({ error }) => !!error)'));
});

for (const [file, what] of [
  ['level.ts', 'other code'],
  ['main.ts', 'the module that starts the game'],
]) {
  test(`a hot update of ${what} is one restart, with no frame doubled`, async (t) => {
    const { tab, watcher, source } = await watchGame(t);
    await tab.evaluate('globalThis.wasNotReloaded = true');
    await appendFile(source(file), '\nglobalThis.updated = true;');
    const { session } = watcher;
    await watcher.until(
      () => session.runs.length > 1 && session.timeline.length > session.runs[1].firstIndex + 30,
    );
    assert.deepEqual(await tab.evaluate('[wasNotReloaded, updated]'), [true, true]);
    const numbers = watcher.frames
      .slice(session.runs[1].firstIndex)
      .map((frame) => Number(frame[2]?.counters?.frame));
    assert.deepEqual(
      numbers,
      numbers.map((_, i) => numbers[0] + i),
    );
    assert.deepEqual([session.runs.length, watcher.live.games.length, session.controls.length], [2, 1, 2]);
    await watcher.until(() => session.zoneSites.has('physics'));
  });
}

test('a hot update of a style sheet is no restart', async (t) => {
  const { tab, watcher, source } = await watchGame(t);
  await appendFile(source('style.css'), 'body { opacity: 0.5; }');
  await tab.waitForFunction(`getComputedStyle(document.body).opacity === '0.5'`);
  await tab.evaluate(`game.stats.mark('styled')`);
  await watcher.marked('styled');
  assert.equal(watcher.notices('hello').length, 1);
});

test('the game comes back by itself when Vite restarts', async (t) => {
  const { server, watcher } = await watchGame(t);
  await server.restart();
  await watcher.until(() => watcher.session.runs.length > 1 && watcher.live.status.state === 'live');
});

test('a game in a Web Worker travels over the dev server', async (t) => {
  const tab = await openTab(t, (await serveGame(t, { port: 0 })).url());
  const port = await tab.evaluate<number>(
    'new Promise((done) => (game.startWorker().onmessage = ({ data }) => done(data)))',
  );
  const watcher = new Watcher(t, port);
  watcher.live.setSampling(true);
  await watcher.until(() => watcher.frames.length > 10);
  assert.deepEqual([watcher.session.hello.name, tab.complaints], ['worker game', []]);
});

for (const [how, imports, options] of [
  ['with no edit', '', {}],
  ['that imports frame-stats/auto', `import 'frame-stats/auto';`, { auto: false }],
] as const) {
  test(`a page ${how} is measured, and a hot update restarts it`, async (t) => {
    const { root, port, url } = await serveGame(t, options, { base: '/games/' });
    const main = join(root, 'src/main.ts');
    await writeFile(main, imports + plainLoop);
    const tab = await openTab(t, url());
    const watcher = new Watcher(t, port);
    await watcher.until(() => watcher.frames.length > 10);
    await appendFile(main, '\n');
    await watcher.until(() => watcher.session.runs.length > 1);
    assert.deepEqual([watcher.live.games.length, tab.complaints], [1, []]);
  });
}

test('a page whose HTML a framework writes is measured, though it imports the Vite config', async (t) => {
  const framework: Plugin = {
    name: 'framework',
    configureServer: (server) => () =>
      server.middlewares.use((_, response) =>
        response.setHeader('Content-Type', 'text/html').end(`<script>import('/src/main.ts')</script>`),
      ),
  };
  const { root, port, url } = await serveGame(t, {}, { appType: 'custom', plugins: [framework] });
  const config = `import frameStats from 'frame-stats/vite';\nexport default { base: '/', plugins: [frameStats()] };`;
  await writeFile(join(root, 'vite.config.js'), config);
  await writeFile(
    join(root, 'src/main.ts'),
    `import config from '../vite.config.js';globalThis.base = config.base;${plainLoop}`,
  );
  const tab = await openTab(t, url());
  const watcher = new Watcher(t, port);
  await watcher.until(() => watcher.frames.length > 10 && watcher.notices('spans').length);
  assert.deepEqual([await tab.evaluate('base'), tab.complaints], ['/', []]);
});

test('the plugin warns when a page has loaded and none connects', async (t) => {
  const events = new EventEmitter();
  const customLogger = { ...createLogger('silent'), warn: (text) => events.emit('warning', text) };
  const { url } = await serveGame(t, {}, { customLogger });
  const warned = once(events, 'warning', { signal: AbortSignal.timeout(60_000) });
  await (await fetch(url(), { headers: { accept: 'text/html' } })).text();
  assert.match(String(await warned), /A page has loaded, but has not connected/);
});

test('with auto: false, nothing is added to a page', async (t) => {
  const { url } = await serveGame(t, { auto: false });
  for (const path of ['', '@vite/client'])
    assert.doesNotMatch(await (await fetch(url() + path)).text(), /__frame-stats/);
});

test('an HTTPS page that cannot reach a relay is told why', async (t) => {
  const tab = await openTab(t, (await serveGame(t, {}, { plugins: [basicSsl()] })).url());
  const message = await tab.evaluate<string>(`import('/@id/frame-stats').then(async ({ startStatsServer }) =>
    (await startStatsServer({ relay: 'ws://127.0.0.1:${await freePort()}' }).ready).error.message)`);
  assert.match(message, /Safari blocks ws:\/\/ from an HTTPS page/);
});

test('with no server of its own, as under Vitest, the plugin warns only once a page asks for it', async (t) => {
  const { root, remove } = await copyViteGame();
  const warnings: string[] = [];
  const vite = await createServer({
    ...quiet,
    root,
    plugins: [frameStats()],
    server: { middlewareMode: true, ws: false },
    customLogger: { ...createLogger('silent'), warn: (text) => warnings.push(text) },
  });
  const server = createHttpServer(vite.middlewares).listen(0, '127.0.0.1');
  t.after(() => vite.close().then(remove));
  t.after(() => server.close().closeAllConnections());
  await once(server, 'listening');
  await vite.transformRequest('/src/main.ts');
  assert.deepEqual(warnings, []);
  const script = await fetch(`http://127.0.0.1:${server.address().port}/__frame-stats/auto.js`);
  assert.match(await script.text(), /watchPage\("ws:\/\/127.0.0.1:6331"\)/);
  assert.match(warnings.join(), /^[^,]*npx --no frame-stats relay[^,]*$/);
});

/** The scripts of a production build: the page's and the worker's. */
async function buildGame(t: TestContext, options: frameStats.Options | undefined, main?: string) {
  const { root, remove } = await copyViteGame();
  t.after(remove);
  if (main) await writeFile(join(root, 'src/main.ts'), main);
  await build({ ...quiet, root, plugins: [options && frameStats(options)] });
  const assets = join(root, 'dist/assets');
  const names = (await readdir(assets)).filter((name) => name.endsWith('.js'));
  return { root, scripts: await Promise.all(names.map((name) => readFile(join(assets, name), 'utf8'))) };
}

const holdsSdk = (script: string) => /WebSocket|Float64Array|Profiler/.test(script);

test('a production build holds none of the SDK, and its controls keep their values', async (t) => {
  const { root, scripts } = await buildGame(t, {});
  assert.deepEqual(scripts.map(holdsSdk), [false, false]);
  const server = await preview({ ...quiet, root, preview: { host: '127.0.0.1', port: await freePort() } });
  t.after(() => server.close());
  const tab = await openTab(t, String(server.resolvedUrls?.local[0]));
  assert.deepEqual(await tab.evaluate('game.values()'), [9.8, 'high', 'measured']);
  assert.deepEqual(tab.complaints, []);
});

test('a production build holds the SDK when asked', async (t) => {
  assert.deepEqual((await buildGame(t, { production: true })).scripts.map(holdsSdk), [true, true]);
});

test('a production build holds no hooks unless asked, with or without the plugin', async (t) => {
  const holdsHooks = async (options: frameStats.Options | undefined, main: string) => {
    const { root, scripts } = await buildGame(t, options, main);
    return /WebGL2|frame-stats/.test(scripts + (await readFile(join(root, 'dist/index.html'), 'utf8')));
  };
  // A dev server, such as those above, leaves this set to "development", and Vite's conditions follow it.
  process.env.NODE_ENV = 'production';
  t.after(() => delete process.env.NODE_ENV);
  const importing = `import 'frame-stats/auto';${plainLoop}`;
  assert.equal(await holdsHooks({}, importing), false);
  assert.equal(await holdsHooks(undefined, importing), false);
  assert.equal(await holdsHooks({ production: true }, plainLoop), true);
});
