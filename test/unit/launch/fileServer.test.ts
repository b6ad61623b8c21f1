import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { addressOf } from '../../../src/launch/browser/address';
import { FileServer } from '../../../src/launch/browser/fileServer';
import { scratch } from '../../support/captures';

const project = join(scratch('home'), 'project');
const page = join(project, 'my game', 'index.html');
for (const path of ['my game/index.html', 'my game/src/main.js', 'lib/engine.js', '.env', '../secret.txt']) {
  mkdirSync(dirname(join(project, path)), { recursive: true });
  writeFileSync(join(project, path), path);
}

test('--url takes a URL, an address with no scheme, a file or its folder', () => {
  assert.deepEqual(addressOf('https://example.test/?a'), { url: 'https://example.test/?a' });
  assert.deepEqual(addressOf('localhost:5173/play'), { url: 'http://localhost:5173/play' });
  assert.deepEqual(addressOf(dirname(page)), { file: page, suffix: '' });
  for (const file of [page, pathToFileURL(page).href])
    assert.deepEqual(addressOf(`${file}?level=2#boss`), { file: page, suffix: '?level=2#boss' });
  for (const text of ['', 'lost.html', project]) assert.throws(() => addressOf(text), /Cannot load/);
});

test("a page's files are served and placed, and nothing hidden, outside the project or for another host", async (t) => {
  const server = new FileServer(page, project);
  t.after(() => server.close());
  const { port, origin, pathname } = new URL(await server.listen());
  const statusOf = async (path, headers = {}) => {
    const [response] = await once(get({ host: '127.0.0.1', port, path, headers }), 'response');
    return response.resume().statusCode;
  };
  for (const path of [pathname, '/lib/engine.js', '/src/main.js?v=1'])
    assert.equal(await statusOf(path), 200, path);
  for (const path of ['/.env', '/../secret.txt', '/..%2fsecret.txt', '/%', '/lib'])
    assert.equal(await statusOf(path), 404, path);
  assert.equal(await statusOf(pathname, { host: `other.test:${port}` }), 404);
  assert.equal(
    server.localUrl(`${origin}/src/main.js`),
    pathToFileURL(join(project, 'my game/src/main.js')).href,
  );
});
