// Stages import their heavy tools when they run, to keep a run of the unit tests quick.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { outputOf, run, runTool } from '../lib/commands.mjs';
import { cacheDir, rootDir } from '../lib/paths.mjs';
import { packageExtension, packageSdk } from '../lib/release.mjs';

const testFile = /\.test\.ts$/;

/** A test that waits for an event that never comes must fail, not hang. */
const testTimeoutMs = 10 * 60_000;

/**
 * In the order in which they run. `tests` picks a stage's files out of `test/<name>`. A stage that is `byName`
 * runs only when it is asked for.
 */
export const stages = [
  { name: 'lint', run: lint },
  { name: 'types', run: checkTypes },
  { name: 'unit', tests: testFile, run: ({ files }) => runNodeTests(files) },
  { name: 'sampling', tests: testFile, run: ({ files }) => runNodeTests(files) },
  { name: 'node26', run: () => testOnNodes(['26']) },
  { name: 'native', tests: testFile, run: ({ files }) => runNodeTests(files) },
  { name: 'browser', tests: testFile, run: testInBrowser },
  { name: 'host', tests: /^index\.ts$/, run: testInHost },
  { name: 'package', tests: testFile, run: testPackages },
  { name: 'panel', tests: testFile, run: testPanel },
  { name: 'nodes', byName: true, run: () => testOnNodes(['22', '24']) },
  { name: 'engines', tests: testFile, byName: true, run: ({ files }) => runNodeTests(files) },
];

function lint() {
  return runEach([
    () => runTool('eslint', 'eslint', ['--max-warnings=0', '.']),
    () => runTool('prettier', 'prettier', ['--check', '.']),
  ]);
}

async function checkTypes() {
  const listing = await outputOf('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  const projects = listing
    .split('\0')
    .filter((path) => basename(path) === 'tsconfig.json' && existsSync(join(rootDir, path)));
  if (projects.length === 0) throw new Error('Found no tsconfig.json to check.');
  await runEach(projects.map((project) => () => runTool('typescript', 'tsc', ['-p', project])));
}

/** From Node 24 on the SDK samples in another way, and it leans on V8 throughout, so its tests run again. */
async function testOnNodes(versions) {
  const { installNode } = await import('../vscode/install.mjs');
  const files = ['test/unit/sdk', 'test/sampling'].flatMap((folder) =>
    readdirSync(join(rootDir, folder))
      .filter((name) => testFile.test(name))
      .map((name) => `${folder}/${name}`),
  );
  await runEach(versions.map((version) => async () => runNodeTests(files, {}, await installNode(version))));
}

async function testInBrowser({ files }) {
  await ensureBrowser();
  await runNodeTests(files);
}

async function testInHost({ files }) {
  const { build } = await import('esbuild');
  const { runHostTests } = await import('../vscode/host-tests.mjs');
  // VS Code gives a file the API of the extension whose folder holds it.
  const suitePath = join(cacheDir, 'host-tests', 'index.cjs');
  await build({
    absWorkingDir: rootDir,
    entryPoints: files,
    outfile: suitePath,
    bundle: true,
    platform: 'node',
    format: 'cjs',
    external: ['vscode'],
    sourcemap: true,
  });
  await runHostTests(rootDir, suitePath);
}

async function testPackages({ files }) {
  await packageOnce();
  await runNodeTests(files);
}

async function testPanel({ files, release }) {
  const { installVscode } = await import('../vscode/install.mjs');
  await ensureBrowser();
  await installVscode(release);
  await packageOnce();
  await runNodeTests(files, { FRAME_STATS_VSCODE_RELEASE: release });
}

async function ensureBrowser() {
  const { ensureChromium } = await import('../vscode/chromium.mjs');
  await ensureChromium();
}

let packaged;

function packageOnce() {
  return (packaged ??= packageExtension().then(packageSdk));
}

function runNodeTests(files, env, nodePath = process.execPath) {
  // One file at a time: tests that time frames need the cores, and some take the default ports.
  const flags = ['--test', '--test-reporter=spec', '--test-concurrency=1', `--test-timeout=${testTimeoutMs}`];
  return run(nodePath, ['--import', 'tsx', ...flags, ...files], { env: { ...process.env, ...env } });
}

async function runEach(checks) {
  const failures = [];
  for (const check of checks) await check().catch((error) => failures.push(error.message));
  if (failures.length > 0) throw new Error(failures.join('\n'));
}
