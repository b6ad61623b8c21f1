import { readFile, rm } from 'node:fs/promises';
import { rootDir } from '../../scripts/lib/paths.mjs';
import { runHostTests } from '../../scripts/vscode/host-tests.mjs';
import { bundle } from './program';

/** Runs a program inside a real extension host. It leaves its result beside itself. */
export async function runInHost<Result>(name: string): Promise<Result> {
  const suitePath = await bundle(name);
  await rm(`${suitePath}.json`, { force: true });
  await runHostTests(rootDir, suitePath);
  return JSON.parse(await readFile(`${suitePath}.json`, 'utf8')) as Result;
}
