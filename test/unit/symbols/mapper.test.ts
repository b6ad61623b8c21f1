import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { transform } from 'esbuild';
import { SourceMapper } from '../../../src/symbols/mapper';
import { MappingThread } from '../../../src/symbols/mappingThread';
import { localPath } from '../../../src/symbols/paths';

const root = resolve('/game');
const source = 'type Ms = number;\n\nexport function rebuildNavMesh(ms: Ms) {\n  return Math.sqrt(ms);\n}\n';
const { code } = await transform(source, {
  loader: 'ts',
  sourcefile: 'nav.ts',
  sourcemap: 'inline',
  minify: true,
});
const siteIn = (url) => ({
  name: 'x',
  url,
  line: 1,
  column: code.indexOf('Math') + 1,
  start: [1, code.indexOf('function') + 1],
});

const mapOne = async (mapper, site) => (await mapper.mapStacks([[site]]))[0][0];

async function serve(t, text = code) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.end(text);
  }).listen(0, '127.0.0.1');
  t.after(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return { requests, url: `http://127.0.0.1:${server.address().port}/src/nav.ts?t=1` };
}

test('URLs of dev servers and bundlers lead to files under the root', () => {
  const expected = join(root, 'src', 'a b.ts');
  for (const url of [
    'http://localhost:5173/src/a%20b.ts?t=3',
    'webpack://game/./src/a b.ts',
    'src/a b.ts',
    expected,
  ]) {
    assert.equal(localPath(url, root), expected);
  }
});

test('a page that is served as a folder has its places in the index', () => {
  assert.equal(localPath('http://localhost:5173/?level=2', root), join(root, 'index.html'));
  assert.equal(localPath('http://localhost:5173/demo/#start', root), join(root, 'demo', 'index.html'));
});

/** Writes the compiled script at `path` in a new folder, with a map that names `sourcefile`. */
async function writeCompiled(t, path, sourcefile) {
  const folder = await mkdtemp(join(tmpdir(), 'frame-stats-map-'));
  t.after(() => rm(folder, { recursive: true }));
  const compiled = await transform(source, { loader: 'ts', sourcefile, sourcemap: 'inline', minify: true });
  await mkdir(join(folder, path, '..'), { recursive: true });
  await writeFile(join(folder, path), compiled.code);
  return folder;
}

test("a # in a folder's name is part of the path, in a script's URL and in its map", async (t) => {
  const folder = await writeCompiled(t, 'C#/out/nav.js', '../#1 game/nav.ts');
  const url = `${pathToFileURL(folder).href}/C#/out/nav.js`;
  const site = await mapOne(new SourceMapper(undefined, false), siteIn(url));
  assert.deepEqual([site.url, site.line], [join(folder, 'C#', '#1 game', 'nav.ts'), 4]);
});

test('a place in a library that Vite has pre-bundled goes through its map, even out of the root', async (t) => {
  const folder = await writeCompiled(t, 'game/node_modules/.vite/deps/nav.js', '../../../../engine/nav.ts');
  const url = 'http://localhost:5173/node_modules/.vite/deps/nav.js?v=1';
  const site = await mapOne(new SourceMapper(join(folder, 'game'), false), siteIn(url));
  assert.deepEqual([site.name, site.url, site.line], ['rebuildNavMesh', join(folder, 'engine', 'nav.ts'), 4]);
});

test('what is not a local file has no path', () => {
  for (const url of [
    '',
    'node:fs',
    'command:workbench.action.quit',
    'vscode://x/y',
    '//host/share/a.ts',
    '\\\\host\\share',
    'file://host/share/a.ts',
    'http://localhost/%zz',
    '/a\0b',
  ]) {
    assert.equal(localPath(url, root), undefined, url);
  }
});

test("a script from a live game's dev server is fetched once, and gives the original name and line", async (t) => {
  const { url, requests } = await serve(t);
  const mapper = new SourceMapper(root, true);
  const [site] = await Promise.all([mapOne(mapper, siteIn(url)), mapOne(mapper, siteIn(url))]);
  assert.deepEqual([site.name, site.url, site.line], ['rebuildNavMesh', join(root, 'src', 'nav.ts'), 4]);
  assert.equal(requests.length, 1);
  assert.equal(await mapOne(mapper, site), site);
});

test("a URL in a file is never fetched, and its compiled line is not given as the source's", async (t) => {
  const { url, requests } = await serve(t);
  const site = await mapOne(new SourceMapper(root, false), siteIn(url));
  assert.deepEqual([site.url, site.line, site.start], [join(root, 'src', 'nav.ts'), 0, undefined]);
  assert.deepEqual(requests, []);
});

test('a line that was served with no map is found in its file by its text, or is not given', async (t) => {
  const folder = await mkdtemp(join(tmpdir(), 'maps-'));
  t.after(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'page.html'), 'update();\r\ndraw(1 as Ms);\r\nwait();\r\nwait();');
  const { url } = await serve(t, '<script src="added"></script>\nupdate();\ndraw(1);\nwait();\nwait();');
  const mapper = new SourceMapper(folder, true);
  const lineOf = async (line) =>
    (await mapOne(mapper, { name: 'f', url: new URL('/page.html', url).href, line, column: 1 })).line;
  assert.deepEqual(await Promise.all([2, 3, 4].map(lineOf)), [1, 0, 0]);
});

test('a character offset is turned into a line', async (t) => {
  const { url } = await serve(t);
  const site = await mapOne(new SourceMapper(root, true), {
    name: 'x',
    url,
    line: 0,
    column: 0,
    offset: code.indexOf('function'),
  });
  assert.deepEqual([site.name, site.line], ['rebuildNavMesh', 3]);
});

test('a script that is missing, or whose map is, or is broken, keeps its site', async (t) => {
  const folder = await mkdtemp(join(tmpdir(), 'maps-'));
  t.after(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'lost.js'), '//# sourceMappingURL=gone.map');
  await writeFile(join(folder, 'broken.js'), '//# sourceMappingURL=data:application/json,{"mappings":7}');
  for (const file of ['none.js', 'lost.js', 'broken.js']) {
    const { url, line, name } = await mapOne(new SourceMapper(folder, false), {
      name: 'f',
      url: file,
      line: 5,
      column: 2,
    });
    assert.deepEqual([url, line, name], [join(folder, file), 5, 'f']);
  }
});

test('a served path that holds the whole root is not put under it again', () => {
  assert.equal(
    localPath('http://localhost/home/kart/src/a.ts', '/home/kart'),
    join('/home/kart', 'src/a.ts'),
  );
  assert.equal(localPath('http://localhost/src/a.ts', '/src'), join('/src', 'src/a.ts'));
});

test('the mapping thread gives the same sites, starts again after it ends, and loses nothing if it fails', async (t) => {
  const { url, requests } = await serve(t);
  const thread = new MappingThread(resolve(import.meta.dirname, '../../../dist/mappingWorker.cjs'));
  t.after(() => thread.dispose());
  const mapper = thread.newMapper(root, true);
  const lineOf = async () => (await mapOne(mapper, siteIn(url))).line;
  assert.deepEqual([await lineOf(), await lineOf(), requests.length], [4, 4, 1]);
  thread.dispose();
  assert.deepEqual([await lineOf(), requests.length], [4, 2]);

  const broken = new MappingThread(join(root, 'missing.cjs')).newMapper(root, true);
  assert.deepEqual(await mapOne(broken, siteIn(url)), siteIn(url));
});
