import assert from 'node:assert/strict';
import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { after, before, describe, test, type TestContext } from 'node:test';
import { pathToFileURL } from 'node:url';
import { build, context } from 'esbuild';
import { createServer } from 'vite';
import { useBrowser } from '../browser/sites';
import { freePort } from '../support/relay';
import { ofType, runNode, watch } from '../support/sdkGame';
import { installProject, makeScratch, removeScratch, runIn, toolPath } from './project';

const { openTab } = useBrowser();

/** The games draw this many frames, and then a mark. */
const frameCount = 100;

/** The game never yields to its event loop, so its frames arrive only if the server thread has started. */
async function assertServes(t: TestContext, script: string, cwd: string): Promise<void> {
  const game = runNode(t, [script], { cwd });
  const viewer = await watch(t, (await game.said.find(Boolean)).port);
  const hello = await viewer.find(ofType('hello'));
  assert.deepEqual([hello.name, hello.sampling], ['consumer', true]);
  game.tell();
  await viewer.find(ofType('mark'));
  game.tell();
  assert.deepEqual([viewer.frames().length, await game.exited, game.stderr], [frameCount, 0, '']);
}

async function assertPageServes(t: TestContext, url: string): Promise<void> {
  const tab = await openTab(t, url);
  const port = await tab.evaluate<number>(
    'stats.ready.then(({ port, error }) => port ?? Promise.reject(error))',
  );
  const viewer = await watch(t, port);
  assert.equal((await viewer.find(ofType('hello'))).name, 'consumer page');
  await viewer.find(() => viewer.frames().length > 10);
  assert.deepEqual(tab.complaints, []);
}

for (const source of ['tarball', 'git URL'] as const) {
  describe(`installed from a ${source}`, () => {
    let scratch: string;
    let dir: string;
    before(async () => (dir = await installProject((scratch = await makeScratch()), source)));
    after(() => removeScratch(scratch));

    const command = (...args: string[]) => runIn(dir, 'npm', ['exec', '--no', '--', 'frame-stats', ...args]);

    test('it brings no other package, and none of the extension', async () => {
      const installed = await readdir(join(dir, 'node_modules'));
      assert.deepEqual(
        installed.filter((name) => !name.startsWith('.')),
        ['frame-stats'],
      );
      const files = await readdir(join(dir, 'node_modules/frame-stats'), { recursive: true });
      assert.deepEqual(
        files.filter((path) => /extension|webview|node_modules|(?<!\.d)\.ts$/.test(path)),
        [],
      );
    });

    test('a game that imports it serves every frame', (t) => assertServes(t, 'game.js', dir));

    test('a game that requires it serves every frame', (t) => assertServes(t, 'game.cjs', dir));

    for (const [format, entry, bundle] of [
      ['esm', 'game.js', 'bundle.mjs'],
      ['cjs', 'game.cjs', 'bundle.cjs'],
    ] as const) {
      test(`a game bundled to minified ${format} serves with no package beside it`, async (t) => {
        const outfile = join(scratch, bundle);
        const entryPoints = [join(dir, entry)];
        await build({ entryPoints, outfile, format, bundle: true, minify: true, platform: 'node' });
        await assertServes(t, outfile, scratch);
      });
    }

    for (const [platform, entry] of [
      ['node', 'game.js'],
      ['node', 'game.cjs'],
      ['browser', 'page.js'],
    ] as const) {
      test(`${entry} loads one file of the package, with neither ws nor commander in it`, async () => {
        const { metafile } = await build({
          absWorkingDir: dir,
          entryPoints: [entry],
          platform,
          format: 'esm',
          bundle: true,
          write: false,
          metafile: true,
        });
        const loaded = Object.keys(metafile.inputs).filter((path) => path.includes('node_modules'));
        assert.equal(loaded.length, 1);
        // The command holds both, which shows that these patterns would find them.
        const distDir = join(dir, loaded[0], '..');
        const cliFiles = [
          'cli.js',
          ...(await readdir(join(distDir, 'cli'))).map((name) => join('cli', name)),
        ];
        const cli = (await Promise.all(cliFiles.map((name) => readFile(join(distDir, name), 'utf8')))).join(
          '',
        );
        const sdk = await readFile(join(dir, loaded[0]), 'utf8');
        for (const pattern of [/sec-websocket-key/i, /commander\./]) {
          assert.deepEqual([pattern.test(sdk), pattern.test(cli)], [false, true], String(pattern));
        }
      });
    }

    for (const module of ['nodenext', 'preserve']) {
      test(`its types accept right calls and refuse wrong ones, under "module": "${module}"`, async () => {
        const flags = ['--noEmit', '--strict', '--lib', 'es2022', '--module', module];
        const tsc = await toolPath('typescript', 'tsc');
        assert.equal(await runIn(dir, process.execPath, [tsc, ...flags, 'typed.mts', 'typed.cts']), '');
      });
    }

    for (const config of ['vite.config.js', 'vite.config.cjs']) {
      test(`the plugin in ${config} serves a page's frames`, async (t) => {
        const port = await freePort();
        const server = await createServer({
          root: dir,
          configFile: join(dir, config),
          logLevel: 'silent',
          server: { host: '127.0.0.1', port, strictPort: true },
        });
        t.after(() => server.close());
        await server.listen();
        await assertPageServes(t, `http://127.0.0.1:${port}/`);
      });
    }

    const loaders = {
      imported: async () => (await import(pathToFileURL(join(dir, 'relay.js')).href)).startRelay,
      required: async () => createRequire(join(dir, 'package.json'))('frame-stats/relay').startRelay,
    };
    for (const [how, load] of Object.entries(loaders)) {
      test(`the relay, ${how}, serves a bundled page's frames`, async (t) => {
        const relay = (await load())({ listen: 0, port: 0 });
        t.after(() => relay.close());
        const { port } = await relay.ready;
        const bundler = await context({
          absWorkingDir: dir,
          entryPoints: ['page.js'],
          outdir: 'built',
          bundle: true,
          write: false,
        });
        t.after(() => bundler.dispose());
        const site = await bundler.serve({ host: '127.0.0.1', port: await freePort(), servedir: dir });
        await assertPageServes(t, `http://127.0.0.1:${site.port}/built.html?relay=ws://127.0.0.1:${port}`);
      });
    }

    test('the command records a game and reports every frame', async () => {
      await command('record', 'run.frames.ndjson', '--', 'node', 'batch.js');
      const report = JSON.parse(await command('report', 'run.frames.ndjson', '--json'));
      assert.deepEqual([report.frames, report.maxMs], [frameCount, 10]);
    });
  });
}
