import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { applyPlan } from '../../../src/setup/apply';
import { withCargoDependency, withGodotAddon } from '../../../src/setup/manifests';
import { nextSteps } from '../../../src/setup/nextSteps';
import { withNpmDependency } from '../../../src/setup/packageJson';
import { planFor } from '../../../src/setup/plan';
import { describePlan } from '../../../src/setup/preview';
import { findProjects } from '../../../src/setup/projects';
import { scratch } from '../../support/captures';
import { snapshotOf, writeFiles } from '../../support/projects';

const folderWith = (files) => writeFiles(scratch('project'), files);
const carried = folderWith({ LICENSE: 'MIT', 'frame-stats-1.0.0.tgz': 'packed' });
const viteProject = { 'package.json': '{}', 'vite.config.js': 'export default {}' };
const installIn = (folder) => async () =>
  void writeFiles(folder, { 'node_modules/frame-stats/package.json': '{}' });

test('each kind of project is told apart, and what a project only holds is none', async () => {
  const root = folderWith({
    'Cargo.toml': '[workspace]',
    'crates/game/Cargo.toml': '[package]',
    'doom/CMakeLists.txt': '',
    'doom/src/main.c': '',
    'doom2/Makefile': '',
    'jam/index.html': '',
    'kart/project.godot': '',
    'node_modules/left-pad/package.json': '{}',
    'server/package.json': '{}',
    'server/public/index.html': '',
    'web/package.json': '{"devDependencies":{"vite":"6"}}',
  });
  assert.deepEqual(
    (await findProjects(root)).map(({ kind, folder }) => [kind, folder]),
    [
      ['c', 'doom'],
      ['c', 'doom2'],
      ['page', 'jam'],
      ['godot', 'kart'],
      ['node', 'server'],
      ['vite', 'web'],
      ['cargo', 'crates/game'],
    ].map(([kind, path]) => [kind, join(root, path)]),
  );
});

test('package.json changes only by the new entry, marked «so» here', () => {
  for (const marked of [
    '\ufeff{\r\n\t"dependencies": {«\r\n\t\t"frame-stats": "file:x",»\r\n\t\t"three": "1"\r\n\t}\r\n}\r\n',
    '{\n    "files": ["a", "b"], "n": 1.0, "e": "\\u00e9",\n    "dependencies": { "a": "1"«, "frame-stats": "file:x"» }\n}',
    '{\n  "files": ["a", "b"]«,\n  "dependencies": {\n    "frame-stats": "file:x"\n  }»\n}\n',
    '{\n  "dependencies": {«\n    "frame-stats": "file:x"\n  »}\n}\n',
    '{ "devDependencies": { "frame-stats": "«file:x»" } }',
  ])
    assert.equal(
      withNpmDependency(marked.replace(/«[^]*»/, ''), 'dependencies', 'file:x'),
      marked.replace(/[«»]/g, ''),
    );
  assert.throws(() => withNpmDependency('{,}', 'dependencies', 'file:x'), /package\.json is not valid JSON/);
});

test("Cargo's and Godot's files keep their other entries", () => {
  const cargo = withCargoDependency('[package]\n\n[dependencies]\nrand = "1"\n', 'sdk');
  assert.equal(cargo, '[package]\n\n[dependencies]\nframe-stats = { path = "sdk" }\nrand = "1"\n');
  assert.equal(withCargoDependency(cargo, 'sdk'), cargo);
  const godot = withGodotAddon('[editor_plugins]\n\nenabled=PackedStringArray("res://other.cfg")\n');
  assert.match(
    godot,
    /\("res:\/\/addons\/frame_stats\/plugin\.cfg", "res:\/\/other\.cfg"\)[^]*\[autoload\]\nFrameStats=/,
  );
  assert.equal(withGodotAddon(godot), godot);
});

test('a project of too old a Godot is refused', async () => {
  const folder = folderWith({
    'project.godot': 'config_version=5\nconfig/features=PackedStringArray("4.1")',
  });
  await assert.rejects(planFor('godot', folder, carried), /for Godot 4\.1, and Frame Stats needs 4\.3/);
});

test('the preview shows the lines that change, and no others', async () => {
  const folder = folderWith({
    'package.json': '{\n  "files": ["a", "b"],\n  "devDependencies": {\n    "a": "1"\n  }\n}',
    'vite.config.js': 'export default {\n  plugins: [a()],\n};',
    'pnpm-lock.yaml': '',
  });
  assert.deepEqual(describePlan(await planFor('vite', folder, carried)), [
    'Copy the SDK to frame-stats-sdk/',
    'Change package.json:\n+ "frame-stats": "file:frame-stats-sdk/frame-stats-1.0.0.tgz"',
    "Change vite.config.js:\n- plugins: [a()]\n+ import frameStats from 'frame-stats/vite';\n+ plugins: [frameStats(), a()]",
    'Run pnpm install',
  ]);
});

test('nothing is written if a file changed after the plan was shown', async () => {
  const folder = folderWith({ 'package.json': '{}' });
  const plan = await planFor('node', folder, carried);
  const before = snapshotOf(writeFiles(folder, { 'package.json': '{"name":"mine"}' }));
  await assert.rejects(applyPlan(plan, folder, installIn(folder)), /package\.json has just changed/);
  assert.deepEqual(snapshotOf(folder), before);
});

test('an install that fails, or leaves the SDK out, leaves the project as it was', async () => {
  const folder = folderWith({ ...viteProject, 'package-lock.json': 'locked' });
  const before = snapshotOf(folder);
  const failing = async () => {
    assert.equal(readFileSync(join(folder, 'vite.config.js'), 'utf8'), viteProject['vite.config.js']);
    writeFiles(folder, { 'package-lock.json': 'half written' });
    throw new Error('No network.');
  };
  for (const [run, reason] of [
    [failing, /No network/],
    [async () => {}, /left the SDK out/],
  ]) {
    await assert.rejects(applyPlan(await planFor('vite', folder, carried), folder, run), reason);
    assert.deepEqual(snapshotOf(folder), before);
  }
});

test('a second run does nothing, unless the SDK is not installed or is older', async () => {
  const folder = folderWith(viteProject);
  await applyPlan(await planFor('vite', folder, carried), folder, installIn(folder));
  assert.deepEqual(describePlan(await planFor('vite', folder, carried)), []);
  rmSync(join(folder, 'node_modules'), { recursive: true });
  assert.deepEqual(describePlan(await planFor('vite', folder, carried)), ['Run npm install']);

  const newer = folderWith({ LICENSE: 'MIT', 'frame-stats-1.0.0.tgz': 'packed again' });
  await applyPlan(await planFor('vite', folder, newer), folder, installIn(folder));
  const tarballs = readdirSync(join(folder, 'frame-stats-sdk')).filter((name) => name.endsWith('.tgz'));
  assert.match(tarballs.join(), /^frame-stats-1\.0\.0-\w{8}\.tgz$/);
  assert.ok(readFileSync(join(folder, 'package.json'), 'utf8').includes(tarballs[0]));
  assert.deepEqual(describePlan(await planFor('vite', folder, newer)), []);
});

test('the lines to paste fit the project', async () => {
  for (const [kind, files, expected, member = ''] of [
    [
      'node',
      { 'package.json': '{"main":"game.js"}', 'game.js': 'require("a")' },
      /= require\('frame-stats'\)/,
    ],
    ['node', { 'package.json': '{"type":"module"}' }, /^import /m],
    ['node', { 'package.json': '{"scripts":{"start":"tsx src/game.ts"}}' }, /^import /m],
    ['node', { 'package.json': '{"type":"module","main":"game.cjs"}' }, /= require/],
    ['c', { Makefile: '', 'main.c': 'int main(void) {}' }, /"frame-stats-sdk\/frame_stats\.h"[^]*-lpthread/],
    [
      'c',
      { 'CMakeLists.txt': '', 'tests/a.c': 'int main() {}', 'src/app/run.cpp': 'int main() {}' },
      /`src\/app\/run\.cpp`[^]*"\.\.\/\.\.\/frame-stats-sdk\/frame_stats\.h"[^]*Threads::Threads/,
    ],
    [
      'cargo',
      { 'Cargo.toml': '[workspace]', 'crates/game/Cargo.toml': '[package]' },
      /`\.\.\/\.\.\/Cargo\.toml`, the workspace's root:\s+```toml\n\[profile\.release\]\ndebug = 1/,
      'crates/game',
    ],
    ['cargo', { 'Cargo.toml': '[package]\n[profile.release]\ndebug = true' }, /each frame\n```\n$/],
  ])
    assert.match(await nextSteps(kind, join(folderWith(files), member)), expected);
});
