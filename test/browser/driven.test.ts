import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import frameStats from 'frame-stats/vite';
import { createServer as createVite } from 'vite';
import { isListening } from '../../src/client/isListening';
import { unpackProfile } from '../../protocol/profile';
import { unpackSpans } from '../../protocol/spans';
import { ensureChromium } from '../../scripts/vscode/chromium.mjs';
import { openBrowser } from '../support/browser';
import { scratch } from '../support/captures';
import { freePort } from '../support/relay';
import { ofType, rootDir, runNode, watch } from '../support/sdkGame';
import { copyViteGame } from './sites';

const bin = join(rootDir, 'sdk/bin/frame-stats.js');
const folder = join(rootDir, 'test/fixtures/web/driven');
const gameFile = join(folder, 'game.js');
const lineOf = (text) =>
  readFileSync(gameFile, 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(text)) + 1;
const browser = await ensureChromium();
const offline = '--browser-arg=--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost';
const open = (url) => ['--url', url, '--headless', '--browser', browser, offline];
const playing = (body) => ['--script', scratch('play.mjs', `export default async (page) => {\n${body}\n};`)];
const untilDrawn = (frames) =>
  `await page.waitForFunction('globalThis.drawn > ${frames}', { polling: 50, timeout: 120_000 });`;

/** Runs the command line with a temporary folder of its own, which shows what it leaves behind. */
function start(t, args) {
  const temp = mkdtempSync(join(tmpdir(), 'fs-'));
  const cli = runNode(t, [bin, ...args], { cwd: folder, env: { ...process.env, TMPDIR: temp } });
  t.after(() => rmSync(temp, { recursive: true, force: true, maxRetries: 10 }));
  const processes = () =>
    process.platform === 'win32' ? '' : execFileSync('ps', ['-Awwo', 'args'], { encoding: 'utf8' });
  const leftovers = () => [
    ...readdirSync(temp),
    ...processes()
      .split('\n')
      .filter((line) => line.includes(temp)),
  ];
  return Object.assign(cli, { leftovers });
}

async function record(t, ...args) {
  const out = scratch('run.frames.ndjson');
  const cli = start(t, ['record', out, ...args]);
  const code = await cli.exited;
  const lines = existsSync(out) ? readFileSync(out, 'utf8').trim().split('\n') : [];
  assert.deepEqual(cli.leftovers(), []);
  return { code, stderr: cli.stderr, messages: lines.map((line) => JSON.parse(line)) };
}

async function eventually(what, check) {
  for (const deadline = Date.now() + 90_000; !check(); await delay(250))
    assert.ok(Date.now() < deadline, `It took too long until ${what}.`);
}

async function runLive(t, ...args) {
  const port = await freePort();
  const cli = start(t, ['run', '--port', String(port), ...args]);
  await eventually('the page was served', () => /Serving|error/.test(cli.stderr));
  const viewer = await watch(t, port);
  viewer.send({ type: 'sample', on: true, form: 2 });
  const sees = (what, matches, from = 0) =>
    eventually(`the viewer got ${what}`, () => viewer.items.slice(from).some(matches));
  return { cli, viewer, sees };
}

/** Serves the fixture, as any server would. A request for `slow` takes 100 ms. */
async function serve(t) {
  const server = createServer(({ url }, response) => {
    const name = basename(url.split('?')[0]) || 'index.html';
    if (name === 'slow') return void setTimeout(() => response.end(), 100);
    if (!existsSync(join(folder, name))) return void response.writeHead(404).end('Not found');
    response.setHeader('Content-Type', name.endsWith('.js') ? 'text/javascript' : 'text/html');
    response.end(readFileSync(join(folder, name)));
  }).listen(0, '127.0.0.1');
  t.after(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}/`;
}

/** Matches a profile with these fields that has a sample in `name`. */
const sampled =
  (name, { thread, unit } = {}) =>
  (message) =>
    message.type === 'profile' &&
    message.thread === thread &&
    message.unit === unit &&
    unpackProfile(message).some(({ calls }) => calls.some((call) => call.name === name));
const named = (name) => (message) =>
  message.type === 'spans' && message.activities.some((it) => it.name === name);

test('a file is recorded with its hot line, the work of the browser and its garbage, until its script returns', async (t) => {
  const { code, stderr, messages } = await record(
    t,
    ...open('index.html'),
    '--garbage',
    ...playing(untilDrawn(90)),
  );
  assert.equal(code, 0, stderr);
  assert.deepEqual(
    messages.filter(ofType('hello')).map(({ name }) => name),
    ['orchard'],
  );
  assert.ok(messages.filter(Array.isArray).length > 40);
  const samplesIn = (unit) =>
    messages.filter((it) => it.type === 'profile' && it.unit === unit).flatMap(unpackProfile);
  const hot = samplesIn(undefined).filter(({ calls }) => calls[0]?.name === 'grow');
  const onHotLine = hot.filter(
    ({ calls: [{ url, line }] }) => url === gameFile && line === lineOf('Math.sin'),
  );
  assert.ok(onHotLine.length > hot.length / 2, `${onHotLine.length} of ${hot.length} samples`);
  const [worst] = samplesIn('bytes').sort((a, b) => b.duration - a.duration);
  assert.ok(worst.calls.some(({ name, url }) => name === 'scatter' && url === gameFile));
  for (const evidence of [named('layout'), named('paint'), ofType('gc')]) assert.ok(messages.some(evidence));
  assert.ok(
    messages.some(({ reason }) => reason === 'profiler'),
    'reading allocations is a gap',
  );

  // Each forced layout lies in the work of a frame, so the trace's clock agrees with the page's.
  const frames = messages
    .filter(Array.isArray)
    .map(([when, duration, { work = duration } = {}]) => [when, duration, work]);
  const layouts = messages
    .filter(ofType('spans'))
    .flatMap(unpackSpans)
    .filter(({ activity }) => activity.name === 'layout');
  const places = layouts.flatMap(({ when }) =>
    frames
      .filter(([from, duration]) => when >= from && when < from + duration)
      .map(([from, , work]) => when < from + work),
  );
  assert.ok(places.filter(Boolean).length > 0.8 * places.length && places.length > 5, String(places));
});

test('a live viewer gets the workers, the trace, and allocations only when it asks; a kill leaves nothing', async (t) => {
  const { cli, viewer, sees } = await runLive(t, ...open(`${await serve(t)}?workers`));
  await sees('a layout', named('layout'));
  for (const thread of ['worker.js', 'worker.js 2']) await sees(thread, sampled('pressApples', { thread }));
  await sees('the worker that never yields', sampled('ferment', { thread: 'cellar' }));
  if (process.platform === 'linux') await sees('usage', ofType('usage'));
  assert.ok(!viewer.items.some(({ unit }) => unit === 'bytes'));
  viewer.send({ type: 'sample', on: true, form: 2, allocations: true });
  await sees('allocations', sampled('scatter', { unit: 'bytes' }));
  cli.child.kill('SIGKILL');
  if (process.platform !== 'win32') await eventually('nothing was left', () => cli.leftovers().length === 0);
});

test("the game is found in another site's iframe, beside a page that draws too", async (t) => {
  const { cli, viewer, sees } = await runLive(t, ...open(`${await serve(t)}portal.html`));
  await sees("the game's hello", ofType('hello', 'orchard'));
  const from = viewer.items.findIndex(ofType('hello', 'orchard'));
  await sees('samples', sampled('grow'), from);
  await sees('a layout', named('layout'), from);
  assert.equal(viewer.items.findLast(ofType('hello')).name, 'orchard');
  cli.child.kill('SIGINT');
  await cli.exited;
});

test('a page that also has the plugin and the SDK is one game, whose controls and source maps work', async (t) => {
  const { root, remove } = await copyViteGame();
  const [relayPort, port] = [await freePort(), await freePort()];
  const plugins = [frameStats({ port: relayPort })];
  const vite = await createVite({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins,
    server: { host: '127.0.0.1', port },
  });
  t.after(() => vite.close().then(remove));
  await vite.listen();
  const { cli, viewer, sees } = await runLive(t, ...open(`127.0.0.1:${port}`), '--root', root);
  await sees('the controls', (it) => it.type === 'controls' && it.controls.length > 0);
  viewer.send({ type: 'set', name: 'gravity', value: 3 });
  await sees('the new value', (it) => it.type === 'value' && it.value === 3);
  await sees(
    'samples in the source',
    (it) =>
      it.type === 'profile' &&
      it.interval < 5e6 &&
      it.files.some(({ url }) => url === join(root, 'src/main.ts')),
  );
  assert.equal(viewer.items.filter(ofType('hello')).length, 1);
  assert.equal(await isListening('127.0.0.1', relayPort), false);
  cli.child.kill('SIGINT');
  await cli.exited;
});

test('a page that freezes for good ends in a freeze, and a script that is cut short keeps nothing alive', async (t) => {
  const freeze = `setInterval(() => {}, 1000); ${untilDrawn(30)} await page.evaluate('setTimeout(() => { for (;;); })'); await new Promise(() => {});`;
  const { cli, viewer, sees } = await runLive(t, ...open('.'), ...playing(freeze));
  await sees('a freeze', (it) => it.type === 'freeze' && it.duration > 1e9);
  cli.child.kill('SIGINT');
  await eventually('the command ended', () => cli.child.exitCode !== null || cli.child.signalCode);
  assert.equal(
    (await viewer.untilClosed()).findLast((it) => Array.isArray(it) || /freeze|pause/.test(it.type)).type,
    'freeze',
  );
  if (process.platform !== 'win32') assert.deepEqual(cli.leftovers(), []);
});

test('a reload is a new run, and a script that throws is named with its line, and the frames are kept', async (t) => {
  const script = playing(
    `${untilDrawn(20)} await page.reload(); ${untilDrawn(40)}\nthrow new Error('No boss came.');`,
  );
  const { code, stderr, messages } = await record(t, ...open(await serve(t)), ...script);
  assert.match(stderr, /error: The script .*play.mjs threw at line 3: No boss came\.\n$/);
  assert.deepEqual([code, messages.filter(ofType('hello')).length], [2, 2]);
  assert.ok(messages.slice(messages.findLastIndex(ofType('hello'))).some(sampled('grow')));
});

test('a crash of the page is said so, and the frames are kept', async (t) => {
  const crash = `${untilDrawn(40)} await (await page.createCDPSession()).send('Page.crash');`;
  const { code, stderr, messages } = await record(t, ...open('.'), ...playing(crash));
  assert.match(stderr, /error: The page crashed\.\n$/);
  assert.deepEqual([code, messages.some(Array.isArray)], [2, true]);
});

test('a browser that is running is measured through its port, and plays on afterwards', async (t) => {
  const port = await freePort();
  const { page, close } = await openBrowser({ args: [`--remote-debugging-port=${port}`] });
  t.after(close);
  await page.goto(await serve(t));
  const script = playing(`await page.evaluate('drawn = 0'); ${untilDrawn(90)}`);
  const { code, stderr, messages } = await record(t, '--attach', String(port), ...script);
  assert.equal(code, 0, stderr);
  assert.ok(messages.some(sampled('grow')));
  await page.waitForFunction(`drawn > ${await page.evaluate('drawn')}`);
});

test('what cannot be started gets one sentence, and leaves no file', async (t) => {
  const closedPort = await freePort();
  for (const [args, sentence] of [
    [['--url', '.', '--browser', 'no-such-browser'], /There is no browser at no-such-browser/],
    [
      ['--url', '.', '--headless', '--browser', process.execPath],
      /did not start as Chrome, Edge or Chromium/,
    ],
    [open('lost.html'), /Cannot load "lost.html"/],
    [open(`127.0.0.1:${closedPort}`), /Cannot load .*: no server answers there/],
    [open(`${await serve(t)}lost.html`), /Cannot load .*: the server answered with status 404/],
    [['--attach', String(closedPort)], /No browser answers on port \d+/],
    [[...open('.'), '--script', scratch('play.mjs', 'export const play = 1;')], /must export a function/],
    [[...open('.'), '--', 'node'], /only one of --url, --attach and a command/],
  ]) {
    const { code, stderr, messages } = await record(t, ...args);
    assert.match(stderr, /^error: .*\.\n$/);
    assert.match(stderr, sentence);
    assert.deepEqual([code, messages], [2, []]);
  }
});
