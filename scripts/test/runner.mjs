import { existsSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { rootDir } from '../lib/paths.mjs';
import { build } from '../lib/release.mjs';
import { stages } from './stages.mjs';

/** Runs every chosen stage, even after one fails, so that a single run shows all that is wrong. */
export async function runStages(args) {
  const { values, positionals } = parseArgs({
    args,
    options: { newest: { type: 'boolean' } },
    allowPositionals: true,
  });
  const isStage = (word) => stages.some(({ name }) => name === word);
  const filters = positionals.filter((word) => !isStage(word));
  const chosen = chooseStages(positionals.filter(isStage), filters);

  // Even lint and types need the build: the examples and tests import the SDK by its package name.
  await build();
  const results = [];
  for (const stage of chosen) {
    results.push(await runStage(stage, filters, values.newest ? 'newest' : 'standard'));
  }

  console.log();
  for (const { name, passed, seconds } of results) {
    console.log(`${passed ? '✔' : '✖'} ${name} (${seconds.toFixed(1)} s)`);
  }
  const failed = results.filter(({ passed }) => !passed);
  if (failed.length > 0) throw new Error(`Failed: ${failed.map(({ name }) => name).join(', ')}.`);
}

function chooseStages(names, filters) {
  if (names.length > 0) return stages.filter(({ name }) => names.includes(name));
  const usual = stages.filter((stage) => !stage.byName);
  if (filters.length === 0) return usual;
  const matching = usual.filter((stage) => stage.tests && testFilesOf(stage, filters).length > 0);
  if (matching.length > 0) return matching;
  const known = stages.map(({ name }) => name).join(', ');
  throw new Error(`No stage or test file is named ${filters.join(' or ')}. The stages are ${known}.`);
}

async function runStage(stage, filters, release) {
  console.log(`\n▶ ${stage.name}`);
  const startMs = performance.now();
  let passed = true;
  try {
    const files = stage.tests && testFilesOf(stage, filters);
    if (files?.length === 0) throw new Error(`Found no test file to run in test/${stage.name}.`);
    await stage.run({ files, release });
  } catch (error) {
    console.error(error.message);
    passed = false;
  }
  return { name: stage.name, passed, seconds: (performance.now() - startMs) / 1000 };
}

function testFilesOf({ name, tests }, filters) {
  const dir = join(rootDir, 'test', name);
  if (!existsSync(dir)) return [];
  return readdirSync(dir, { recursive: true })
    .map((path) => path.replaceAll(sep, '/'))
    .filter((path) => tests.test(path))
    .filter((path) => filters.length === 0 || filters.some((filter) => path.includes(filter)))
    .map((path) => `test/${name}/${path}`)
    .sort();
}
