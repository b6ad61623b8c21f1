import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { aptInstall, ensureCommand } from '../../scripts/lib/debian.mjs';
import { godot, godotProject } from '../support/godot';
import { cliPath, fixture, runProgram } from '../support/native';
import { ofType } from '../support/sdkGame';

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

test('GPU time covers a SubViewport from when it is added, and only while it is drawn', async (t) => {
  const xvfb = await ensureCommand('xvfb-run', ['xvfb', 'xauth']);
  const libraries = ['libgl1', 'libgl1-mesa-dri', 'libxcursor1', 'libxi6', 'libxinerama1', 'libxrandr2'];
  if (!libraries.every((name) => existsSync(`/usr/share/doc/${name}`))) await aptInstall(libraries);
  const { folder, env } = await godotProject(t, fixture('godot-games/viewports.gd'));
  const path = join(folder, '..', 'run.frames.ndjson');
  const options = ['--rendering-driver', 'opengl3', '--audio-driver', 'Dummy', '--resolution', '64x64'];
  const record = [process.execPath, cliPath, 'record', path, '--'];
  const game = runProgram(t, [xvfb, '-a', ...record, godot, '--path', folder, ...options], env);
  assert.equal(await game.exited, 0, game.stderr);

  const godotsOwnMs = median((await game.said.untilClosed()).map(({ gpuMs }) => gpuMs));
  const lines = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const oursMs = lines.filter(ofType('gpu')).map(({ duration }) => duration / 1000);
  const [drawnMs, hiddenMs] = [median(oursMs.slice(10, 25)), median(oursMs.slice(-15))];
  assert.ok(
    drawnMs > godotsOwnMs / 2 && hiddenMs < drawnMs / 2,
    `${drawnMs}, ${hiddenMs} and ${godotsOwnMs} ms`,
  );
});
