import assert from 'node:assert/strict';
import { cp, mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { outputOf } from '../../scripts/lib/commands.mjs';
import { ensureCommand } from '../../scripts/lib/debian.mjs';
import { addonZipPath } from '../../scripts/lib/paths.mjs';
import { packageAddon } from '../../scripts/lib/release.mjs';
import { conform } from '../support/conformance';
import { godot } from '../support/godot';
import { fixture, recordGame, reportOf, runProgram } from '../support/native';

const home = await mkdtemp(join(tmpdir(), 'godot game '));
after(() => rm(home, { recursive: true }));
const project = join(home, 'project');
const env = Object.fromEntries(['CONFIG', 'DATA', 'CACHE'].map((kind) => [`XDG_${kind}_HOME`, home]));
const command = [godot, '--headless', '--path', project];

// As a user would: unzip it into the project, and enable it in the editor. The project makes warnings errors.
await cp(fixture('godot'), project, { recursive: true });
await packageAddon();
await outputOf(await ensureCommand('unzip', ['unzip']), [addonZipPath, '-d', project]);
await outputOf(godot, [...command.slice(1), '--import'], { env: { ...process.env, ...env } });
await cp(fixture('senders/game.gd'), join(project, 'game.gd'));

test('enabling the addon adds its autoload', async () => {
  assert.match(await readFile(join(project, 'project.godot'), 'utf8'), /^FrameStats="\*/m);
});

conform('Godot', { command, env, source: fixture('senders/game.gd'), threads: false });

test("frames have the engine's phases and monitors, and it prints no error", async (t) => {
  const { lines, path, stderr } = await recordGame(t, command, { ...env, GAME_FRAMES: '100' });
  const details = lines.filter(Array.isArray).map(([, , detail]) => detail);
  const zones = new Set(details.flatMap((detail) => detail.zones.map(([name]) => name)));
  assert.deepEqual([...zones].sort(), ['Godot physics', 'Godot process', 'physics', 'update']);
  assert.equal(details.at(-1).counters.nodes, 4);
  assert.equal(lines.find(({ type }) => type === 'zone').site.url, join(project, 'game.gd'));
  assert.equal((await reportOf(path)).frames, 100);
  assert.doesNotMatch(stderr, /ERROR|WARNING/);
});

test('turned off, as it is in a release export, it opens no port and every call does nothing', async (t) => {
  const game = runProgram(t, command, { ...env, GAME_DISABLED: '1', GAME_FRAMES: '20' });
  assert.deepEqual(await game.said.find(Boolean), { port: 0 });
  assert.deepEqual([await game.exited, game.stderr], [0, '']);
});
