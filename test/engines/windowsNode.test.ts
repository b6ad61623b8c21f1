// The SDK and the command line on Windows' own Node, under Wine.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, cpSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { ensureFromConda } from '../../scripts/lib/conda.mjs';
import { rootDir } from '../../scripts/lib/paths.mjs';
import { startWine, windowsPath } from '../../scripts/lib/wine.mjs';
import { freePort } from '../support/relay';

const node = windowsPath(await ensureFromConda('nodejs=20', 'node.exe', 'win-64'));
const { wine, env, stop } = await startWine('node');
const folder = mkdtempSync(join(env.WINEPREFIX, 'drive_c', 'my game '));
const root = `C:\\${folder.split('/').at(-1)}`;
after(() => stop().then(() => rmSync(folder, { recursive: true })));

for (const part of ['bin', 'dist', 'package.json'])
  cpSync(join(rootDir, 'sdk', part), join(folder, 'node_modules/frame-stats', part), { recursive: true });
writeFileSync(
  join(folder, 'game.mjs'),
  `import { writeFileSync } from 'node:fs';
import { startStatsServer } from 'frame-stats';
function rebuildWorld(ms, sum = 0) {
  for (const end = Date.now() + ms; Date.now() < end; ) for (let i = 0; i < 1e5; i++) sum += Math.sqrt(i);
  return sum;
}
const [frames, port] = process.argv.slice(2).map(Number);
const stats = startStatsServer({ name: 'windows', port });
writeFileSync('ready.json', JSON.stringify({ pid: process.pid, ...(await stats.ready) }));
for (let frame = 0; frame <= frames; frame++) {
  stats.frame();
  if (frame % 50 === 49) rebuildWorld(150);
  await new Promise((done) => setTimeout(done, 5));
}
`,
);
writeFileSync(join(folder, 'play game.cmd'), `@"${node}" game.mjs %*\r\n`);

/** Its output goes to a file, since Windows' Node cannot use a pipe of Linux. */
async function runNode(...args) {
  const [input, output] = [openSync(join(folder, 'game.mjs'), 'r'), openSync(join(folder, 'out.txt'), 'w')];
  const options = { cwd: folder, env: { ...process.env, ...env }, stdio: [input, output, output] };
  const [code] = await once(spawn(wine, [node, ...args], options), 'exit');
  [input, output].forEach(closeSync);
  return { code, text: readFileSync(join(folder, 'out.txt'), 'utf8') };
}

async function cli(expectedCode, ...args) {
  const { code, text } = await runNode('node_modules\\frame-stats\\bin\\frame-stats.js', ...args);
  assert.equal(code, expectedCode, text);
  return text;
}

const lastReady = () => JSON.parse(readFileSync(join(folder, 'ready.json'), 'utf8'));

/** Its port tells whether a game runs, since its process id may have gone to another by now. */
async function endIfRunning({ pid, port }) {
  const socket = connect(port, '127.0.0.1');
  const isRunning = await once(socket, 'connect').then(Boolean, () => false);
  socket.destroy();
  if (isRunning) await runNode('-e', `process.kill(${pid})`);
  return isRunning;
}

const recording = `${root}\\first run.frames.ndjson`;

test('a recording, by a path with a drive and spaces, has the frames, the cause and its line', async () => {
  await cli(0, 'record', recording, '--', node, 'game.mjs', '260');
  const { frames, causes, profile } = JSON.parse(await cli(0, 'report', recording, '--json'));
  // Starting the profiler may take the place of one.
  assert.ok(frames === 259 || frames === 260, `${frames} frames`);
  assert.deepEqual([causes[0].label, causes[0].where], ['rebuildWorld', `${root}\\game.mjs:4`]);
  assert.equal(profile[0].label, 'rebuildWorld');
});

test('check passes and fails it', async () => {
  await cli(0, 'check', recording, '--min-fps', '5');
  assert.match(await cli(1, 'check', recording, '--max-hitches', '0'), /rebuildWorld|itches/);
});

test('a game that would run for ever is ended with its recording', async () => {
  await cli(0, 'record', 'ended.frames.ndjson', '--seconds', '1', '--', node, 'game.mjs', '1e9');
  assert.equal(await endIfRunning(lastReady()), false);
});

// The taskkill of Wine 8 cannot end a tree.
test('a game behind a .cmd file is recorded, and is ended or said to be left', async () => {
  const text = await cli(0, 'record', 'cmd.frames.ndjson', '--seconds', '1', '--', 'play game.cmd', '1e9');
  assert.match(text, /Recorded \d+ frames/);
  assert.equal(await endIfRunning(lastReady()), text.includes('may still run'));
});

test('a command that does not exist is named', async () => {
  assert.match(await cli(2, 'record', 'none.frames.ndjson', '--', 'no-such-game'), /no-such-game/);
});

test('a taken port is an error if it was asked for, and otherwise moves on', async (t) => {
  const port = await freePort();
  for (const taken of [port, 6327]) {
    const server = createServer().listen(taken, '127.0.0.1');
    t.after(() => server.close());
    await once(server, 'listening');
  }
  const { code, text } = await runNode('game.mjs', '5', String(port));
  assert.deepEqual([code, lastReady().port], [0, undefined]);
  assert.match(text, new RegExp(String(port)));
  await runNode('game.mjs', '5');
  assert.equal(lastReady().port, 6328);
});
