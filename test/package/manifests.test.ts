import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { publint } from 'publint';
import { list } from 'tar';
import { rootDir, sdkDir, tarballPath } from '../../scripts/lib/paths.mjs';
import { runIn, toolPath } from './project';

const readJson = async (...path: string[]) => JSON.parse(await readFile(join(...path), 'utf8'));

test('publint has no warning or error for the tarball', async () => {
  const tarball = new Uint8Array(await readFile(tarballPath)).buffer;
  const { messages } = await publint({ pack: { tarball }, level: 'warning' });
  assert.deepEqual(messages, []);
});

test('every entry point has the right types under every way of resolving modules', async () => {
  const attw = await toolPath('@arethetypeswrong/cli', 'attw');
  const flags = ['--no-definitely-typed', '--format', 'ascii'];
  assert.match(await runIn(rootDir, process.execPath, [attw, tarballPath, ...flags]), /No problems found/);
});

test('the tarball holds the build and its licences, and nothing else', async () => {
  const paths: string[] = [];
  await list({ file: tarballPath, onReadEntry: ({ path }) => paths.push(path.replace('package/', '')) });
  const needed = [
    'LICENSE',
    'c/frame_stats.h',
    'dist/THIRD-PARTY-NOTICES.txt',
    'dist/global.js',
    'package.json',
    'rust/Cargo.toml',
    'rust/build.rs',
  ];
  const allowed =
    /^(README\.md|bin\/frame-stats\.js|rust\/src\/\w+\.(rs|c)|dist\/cli\/[\w-]+\.js|dist\/\w+\.(c?js|d\.c?ts))$/;
  assert.deepEqual(paths.filter((path) => needed.includes(path) || !allowed.test(path)).sort(), needed);
});

test("the root package, which a git URL installs, has the SDK's entry points", async () => {
  const [root, sdk] = await Promise.all([rootDir, sdkDir].map((dir) => readJson(dir, 'package.json')));
  const filesByEntry = (exports: object) =>
    Object.entries(exports).map(([entry, targets]) => [
      entry,
      new Set(JSON.stringify(targets).match(/dist\/[\w.]+/g)),
    ]);
  assert.deepEqual([root.version, filesByEntry(root.exports)], [sdk.version, filesByEntry(sdk.exports)]);
});

test('the lock file names no registry, so it installs from any', async () => {
  const { packages } = await readJson(rootDir, 'package-lock.json');
  const sources = Object.values<{ resolved?: string }>(packages).flatMap(({ resolved }) => resolved ?? []);
  assert.deepEqual(sources, ['sdk']);
});
