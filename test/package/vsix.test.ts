import assert from 'node:assert/strict';
import { stat } from 'node:fs/promises';
import { posix } from 'node:path';
import { before, test } from 'node:test';
import { readZip } from '@vscode/vsce/out/zip.js';
import { vsixPath } from '../../scripts/lib/paths.mjs';

const maxVsixBytes = 2_500_000;

/** By path within the extension. The reader gives paths in lower case. */
const files = new Map<string, Buffer>();
const fileAt = (path: string) => files.get(posix.normalize(path).toLowerCase());
const jsonAt = (path: string) => JSON.parse(String(fileAt(path)));

before(async () => {
  for (const [path, content] of await readZip(vsixPath, (path: string) => path.startsWith('extension/'))) {
    files.set(path.slice('extension/'.length), content);
  }
});

test('the .vsix is at most 2.5 MB', async () => {
  const { size } = await stat(vsixPath);
  assert.ok(size <= maxVsixBytes, `It is ${size} bytes.`);
});

test('it holds every file that the manifest names', () => {
  const { main, icon, contributes } = jsonAt('package.json');
  const pages = contributes.walkthroughs.flatMap(({ steps }) => steps.map(({ media }) => media.markdown));
  assert.ok(pages.length > 0);
  assert.deepEqual(
    [main, icon, ...pages].filter((path) => !fileAt(path)?.length),
    [],
  );
});

test('it holds the panel, the demo, the listing and the licences', () => {
  const needed = [
    'dist/mappingWorker.cjs',
    'dist/cli/cli.js',
    'dist/webview.js',
    'dist/webview.css',
    'dist/demo/game.mjs',
    'dist/THIRD-PARTY-NOTICES.txt',
    'media/tab-dark.svg',
    'media/tab-light.svg',
    'readme.md',
    'LICENSE.txt',
  ];
  assert.deepEqual(
    needed.filter((path) => !fileAt(path)?.length),
    [],
  );
});

test("it holds the demo's source, as it was built, for a click on a hitch to land in", () => {
  const { sources, sourcesContent } = jsonAt('dist/demo/game.mjs.map');
  const own = sources.filter((source: string) => !source.includes('node_modules'));
  assert.ok(own.length > 0);
  for (const source of own) {
    assert.equal(String(fileAt(`dist/demo/${source}`)), sourcesContent[sources.indexOf(source)], source);
  }
});

test('it holds nothing else', () => {
  const allowed = [
    /^(package\.json|readme\.md|changelog\.md|license\.txt)$/,
    /^dist\/((extension|mappingworker)\.cjs|webview\.(js|css)|third-party-notices\.txt|demo\/game\.mjs(\.map)?)$/,
    /^dist\/cli\/(cli\.js|cli\/[\w.-]+\.js|package\.json|third-party-notices\.txt)$/,
    /^dist\/sdk\/(frame-stats-[\d.]+\.tgz|license|(c|rust|godot)\/.+)$/,
    /^media\/([\w-]+\.(png|svg)|walkthrough\/\w+\.md)$/,
    /^examples\/node\/\w+\.ts$/,
  ];
  assert.deepEqual(
    [...files.keys()].filter((path) => !allowed.some((pattern) => pattern.test(path))),
    [],
  );
});

test('its icon is a square PNG of at least 128 pixels, as the Marketplace asks', () => {
  const icon = fileAt(jsonAt('package.json').icon);
  const [width, height] = [icon.readUInt32BE(16), icon.readUInt32BE(20)];
  assert.deepEqual([icon.toString('latin1', 1, 4), height], ['PNG', width]);
  assert.ok(width >= 128, `It is ${width} pixels wide.`);
});
