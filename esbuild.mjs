// Builds the extension, the panel, the SDK and the demo. Usage: node esbuild.mjs [--debug]
import { build } from 'esbuild';
import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { writeCarriedSdk } from './scripts/build/carriedSdk.mjs';
import { godotScripts } from './scripts/build/godotScripts.mjs';
import { writeHeader } from './scripts/build/header.mjs';
import { leanPuppeteer } from './scripts/build/leanPuppeteer.mjs';
import { writeNotices } from './scripts/build/notices.mjs';
import { buildStandalonePage } from './scripts/build/standalonePage.mjs';

process.chdir(import.meta.dirname);

const debug = process.argv.includes('--debug');
const common = { bundle: true, metafile: true, logLevel: 'warning', legalComments: 'none' };
const node = { ...common, platform: 'node', target: 'node20' };
const browser = { ...common, platform: 'browser', target: 'es2022', minify: !debug };

/** `ws` and `commander` are CommonJS, and are bundled so that the package has no dependencies. */
const nodeEsm = {
  format: 'esm',
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module';\nconst require = makeRequire(import.meta.url);",
  },
};
const nodeCjs = {
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.url': 'moduleUrl' },
  banner: { js: "'use strict';\nconst moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
};
const withoutWsAddons = {
  'process.env.WS_NO_BUFFER_UTIL': 'true',
  'process.env.WS_NO_UTF_8_VALIDATE': 'true',
};

/** Each `import * as vscode` would copy the whole API while the extension starts. This has them share one copy. */
const sharedVscode = {
  name: 'shared-vscode',
  setup({ onResolve, onLoad }) {
    const namespace = 'shared';
    onResolve({ filter: /^vscode$/ }, (it) =>
      it.namespace === namespace ? { external: true } : { path: it.path, namespace },
    );
    onLoad({ filter: /./, namespace }, () => ({ contents: "export * from 'vscode';" }));
  },
};

const standalonePage = await buildStandalonePage({ ...browser, minify: true });

async function buildSdk() {
  const outdir = 'sdk/dist';
  const worker = await build({
    ...node,
    entryPoints: ['sdk/src/server/worker.ts'],
    minify: true,
    write: false,
  });
  const game = {
    ...node,
    outdir,
    entryPoints: { node: 'sdk/src/node/index.ts' },
    inject: ['sdk/src/node/timers.ts'],
    define: { SERVER_WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text) },
  };
  const hooks = await build({
    ...browser,
    entryPoints: ['sdk/src/auto/hooks.ts'],
    format: 'iife',
    globalName: 'hooks',
    write: false,
  });
  const autoScript = { AUTO_SCRIPT_SOURCE: JSON.stringify(hooks.outputFiles[0].text) };
  const relay = { relay: 'sdk/src/relay/index.ts' };
  const vite = { vite: 'sdk/src/relay/vite.ts' };
  const tool = (entryPoints, format) => ({
    ...node,
    ...format,
    outdir,
    entryPoints,
    define: {
      ...format.define,
      ...withoutWsAddons,
      ...standalonePage.define,
      ...autoScript,
      ...godotScripts(),
    },
  });
  const page = 'sdk/src/browser/index.ts';
  const autoStub = { autoStub: 'sdk/src/auto/stub.ts' };
  const pageModules = { stub: 'sdk/src/browser/stub.ts', auto: 'sdk/src/auto/index.ts', ...autoStub };
  const results = await Promise.all(
    [
      { ...game, format: 'esm' },
      { ...game, format: 'cjs', outExtension: nodeCjs.outExtension },
      tool({ ...relay, ...vite }, nodeEsm),
      // Split, so that only `forward` loads OpenTelemetry, and only a page that is driven loads puppeteer.
      {
        ...tool({ cli: 'src/cli/main.ts' }, nodeEsm),
        plugins: [leanPuppeteer],
        splitting: true,
        chunkNames: 'cli/[name]-[hash]',
        minify: !debug,
      },
      tool(relay, nodeCjs),
      {
        ...tool(vite, nodeCjs),
        footer: { js: 'module.exports = Object.assign(frameStats, { default: frameStats });' },
      },
      { ...browser, outdir, format: 'esm', entryPoints: { browser: page, ...pageModules } },
      { ...node, outdir, format: 'cjs', outExtension: nodeCjs.outExtension, entryPoints: autoStub },
      { ...browser, outdir, format: 'iife', globalName: 'FrameStats', entryPoints: { global: page } },
    ].map(build),
  );
  for (const name of ['auto', 'index', 'relay', 'vite']) {
    const types = await readFile(`sdk/types/${name}.d.ts`, 'utf8');
    await writeFile(`${outdir}/${name}.d.ts`, types);
    await writeFile(`${outdir}/${name}.d.cts`, types.replace('export default ', 'export = '));
  }
  await writeNotices(outdir, [...results, standalonePage.result]);
}

async function buildExtension() {
  const shipped = { outdir: 'dist', minify: !debug, sourcemap: debug };
  const results = await Promise.all(
    [
      {
        ...node,
        ...shipped,
        entryPoints: { extension: 'src/extension.ts', mappingWorker: 'src/symbols/mappingWorker.ts' },
        outExtension: nodeCjs.outExtension,
        define: standalonePage.define,
        plugins: [sharedVscode],
      },
      { ...browser, ...shipped, entryPoints: { webview: 'webview/main.tsx' } },
    ].map(build),
  );
  await writeNotices('dist', results);
}

/** The example game. Its map leads to `examples/node`, which the extension ships so that a click has somewhere to land. */
async function buildDemo() {
  const demo = { entryPoints: ['examples/node/game.ts'], outfile: 'dist/demo/game.mjs' };
  await build({
    ...node,
    ...demo,
    format: 'esm',
    sourcemap: true,
    preserveSymlinks: true,
    tsconfig: 'tsconfig.base.json',
  });
}

/** The editor runs the command line to start a page or a Godot project. */
async function copyCli() {
  for (const path of ['cli.js', 'cli', 'THIRD-PARTY-NOTICES.txt'])
    await cp(`sdk/dist/${path}`, `dist/cli/${path}`, { recursive: true });
  await writeFile('dist/cli/package.json', '{ "type": "module" }\n');
}

for (const folder of ['dist', 'sdk/dist']) {
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder);
}
writeHeader();
await Promise.all([buildSdk().then(buildDemo), buildExtension()]);
await Promise.all([writeCarriedSdk(resolve('dist/sdk')), copyCli()]);
