import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { withCargoDependency, withGodotAddon, withNpmDependency } from '../../../src/setup/manifests';
import { applyPlan, planFor } from '../../../src/setup/plan';
import { findProjects } from '../../../src/setup/projects';
import { withVitePlugin } from '../../../src/setup/viteConfig';
import { scratch } from '../../support/captures';

function folderWith(files) {
  const folder = scratch('project');
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

test('each kind of project is told apart, and what a project only holds is none', async () => {
  const root = folderWith({
    'Cargo.toml': '[workspace]',
    'crates/game/Cargo.toml': '[package]',
    'doom/CMakeLists.txt': '',
    'doom/src/main.c': '',
    'kart/project.godot': '',
    'node_modules/left-pad/package.json': '{}',
    'server/package.json': '{}',
    'web/package.json': '{"devDependencies":{"vite":"6"}}',
  });
  assert.deepEqual(
    (await findProjects(root)).map(({ kind, folder }) => [kind, folder]),
    [
      ['c', 'doom'],
      ['godot', 'kart'],
      ['node', 'server'],
      ['vite', 'web'],
      ['cargo', 'crates/game'],
    ].map(([kind, path]) => [kind, join(root, path)]),
  );
});

test("the plugin joins a Vite config's own plugins, once, and never those of a nested object", () => {
  for (const [before, after] of [
    ['export default {}', 'export default {plugins: [frameStats()]}'],
    [
      'export default defineConfig({ plugins: [vue()] })',
      'export default defineConfig({ plugins: [frameStats(), vue()] })',
    ],
    [
      'export default () => ({ worker: { plugins: [] } })',
      'export default () => ({ plugins: [frameStats()], worker: { plugins: [] } })',
    ],
    [
      'export default (env) => { return { /* plugins: [ */ a: "}" } }',
      'export default (env) => { return { plugins: [frameStats()], /* plugins: [ */ a: "}" } }',
    ],
  ]) {
    const edited = withVitePlugin(before);
    assert.equal(edited, `import frameStats from 'frame-stats/vite';\n${after}`);
    assert.equal(withVitePlugin(edited), edited);
  }
});

test('a Vite config whose plugins cannot be seen is left to the user', () => {
  for (const text of [
    'export default config',
    'export default { ...base }',
    'export default { plugins }',
    'export default {',
  ])
    assert.equal(withVitePlugin(text), undefined, text);
});

test('a manifest keeps its indents, line ends and other entries', () => {
  assert.equal(
    withNpmDependency(
      '\ufeff{\r\n\t"dependencies": {\r\n\t\t"three": "1"\r\n\t}\r\n}\r\n',
      'dependencies',
      'file:x',
    ),
    '\ufeff{\r\n\t"dependencies": {\r\n\t\t"frame-stats": "file:x",\r\n\t\t"three": "1"\r\n\t}\r\n}\r\n',
  );
  assert.throws(() => withNpmDependency('{,}', 'dependencies', 'file:x'), /package\.json is not valid JSON/);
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

test('nothing is written if a file changed after the plan was shown', async () => {
  const carried = folderWith({ LICENSE: 'MIT', 'frame-stats-1.0.0.tgz': 'packed' });
  const folder = folderWith({ 'package.json': '{}', 'pnpm-lock.yaml': '' });
  const plan = await planFor({ kind: 'node', folder }, carried);
  assert.deepEqual(plan.install, ['pnpm', 'install']);
  writeFileSync(join(folder, 'package.json'), '{"name":"mine"}');
  await assert.rejects(applyPlan(plan, folder), /package\.json has just changed/);
  assert.equal(readFileSync(join(folder, 'package.json'), 'utf8'), '{"name":"mine"}');
  await applyPlan(await planFor({ kind: 'node', folder }, carried), folder);
  assert.deepEqual((await planFor({ kind: 'node', folder }, carried)).changes, []);
});
