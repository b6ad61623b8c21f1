import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withVitePlugin } from '../../../src/setup/viteConfig';
import { devConfigsOf } from '../../../src/setup/viteScripts';
import { scratch } from '../../support/captures';
import { writeFiles } from '../../support/projects';

/** What the edit adds is marked «so». */
function assertEdit(marked: string) {
  const after = marked.replace(/[«»]/g, '');
  assert.equal(withVitePlugin(marked.replace(/«[^]*?»/g, '')), after);
  assert.equal(withVitePlugin(after), after);
}

test('the plugin joins each config that the file can export, once, and nothing else changes', () => {
  for (const config of [
    'export default {«plugins: [frameStats()]»}',
    'export default defineConfig({ plugins: [«frameStats(), »vue()] })',
    'export default () => ({« plugins: [frameStats()],» worker: { plugins: [] } })',
    'export default (env) => { return {« plugins: [frameStats()],» /* plugins: [ */ a: "}" } }',
    'const config: UserConfig = { plugins: [«frameStats()»] } satisfies UserConfig;\nexport default config;',
    'export default function () { const f = () => { return { plugins: [] } }; return {«plugins: [frameStats()]»} }',
    'export default ({ command }) => { if (command) { return { plugins: [«frameStats()»] } } else return a ? {«plugins: [frameStats()]»} : make() }\nfunction make() { return { plugins: [«frameStats()»] } }',
    'const plugins = [a()]; export default { «plugins: [frameStats(), »plugins«]» }',
    'export default { plugins: «[frameStats(), »[a && b()].filter(Boolean)«]» }',
    'const base = { plugins: [«frameStats()»] }; export default async () => a ? { ...base, b } : { ...base }',
    'export default { plugins: [«frameStats()»], ...(a && { base: "./" }) }',
    'export default mergeConfig(imported, {«plugins: [frameStats()]»})',
    'const config = {«plugins: [frameStats()]»}; export { config as default }',
  ])
    assertEdit(`«import frameStats from 'frame-stats/vite';\n»${config}`);
});

test("the added lines follow the file's own style", () => {
  assertEdit(
    '/// <reference types="vitest" />\r\n«import frameStats from "frame-stats/vite"\r\n»import a from "a"\r\nexport default {\r\n\tplugins: [«\r\n\t\tframeStats(),»\r\n\t\ta()\r\n\t]\r\n}',
  );
  assertEdit(
    "'use strict';\n«const frameStats = require('frame-stats/vite');\n»module.exports = { plugins: [«frameStats()»] };",
  );
  assertEdit(
    "«import frameStatsPlugin from 'frame-stats/vite';\n»const frameStats = 1; export default { plugins: [«frameStatsPlugin()»] }",
  );
});

test('a plugin that is commented out is not taken for a live one', () => {
  assertEdit("import stats from 'frame-stats/vite';\nexport default { plugins: [«stats()»/* stats() */] }");
  assertEdit(
    "// import frameStats from 'frame-stats/vite';\n«import frameStats from 'frame-stats/vite';\n»export default { plugins: [«frameStats()»] }",
  );
});

test('a config whose plugins cannot be seen is left to the user', () => {
  for (const text of [
    'export default imported',
    'export default { ...imported }',
    'export default withDefaults({ plugins: [] })',
    'const config = {}; config.plugins = [a()]; export default config',
    'let config = {}; config = other; export default config',
    'const a = { ...a }; export default a',
    'export default {',
  ])
    assert.equal(withVitePlugin(text), undefined, text);
});

test('the configs to edit are those that the scripts start the dev server with', () => {
  const folder = writeFiles(scratch('project'), { 'vite.config.ts': '', 'client/vite.config.js': '' });
  for (const [scripts, ...configs] of [
    [{ test: 'vitest -c other.js', check: 'vite-node a.ts' }, 'vite.config.ts'],
    [
      { dev: 'node a.js & vite --config ./vite/dev.mjs', build: 'vite build -c vite/prod.mjs' },
      'vite/dev.mjs',
    ],
    [
      { dev: 'vite dev --config="my configs/a.js"', start: 'npx vite --open' },
      'my configs/a.js',
      'vite.config.ts',
    ],
    [{ dev: 'concurrently "vite -c a.js" "node server.js"' }, 'a.js'],
    [
      { dev: 'vite client --port 80', docs: 'vite serve docs' },
      'client/vite.config.js',
      'docs/vite.config.mjs',
    ],
  ])
    assert.deepEqual(devConfigsOf(folder, { scripts }), configs);
});
