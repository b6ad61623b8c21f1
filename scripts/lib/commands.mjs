import spawn from 'cross-spawn';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { rootDir } from './paths.mjs';

/**
 * Runs a command to its end on this terminal, and rejects if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} [options]
 */
export async function run(command, args, options) {
  const child = spawn(command, args, { cwd: rootDir, stdio: 'inherit', ...options });
  const [code, signal] = await once(child, 'close');
  if (code !== 0) throw new Error(`${basename(command)} ended with ${signal ?? `exit code ${code}`}.`);
}

/**
 * Runs a command to its end and gives its standard output. Prints nothing; a failure carries all it wrote.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} [options]
 */
export async function outputOf(command, args, options) {
  const child = spawn(command, args, { cwd: rootDir, stdio: ['ignore', 'pipe', 'pipe'], ...options });
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  const [code] = await once(child, 'close');
  if (code !== 0) throw new Error(`\`${basename(command)} ${args.join(' ')}\` failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Runs a dependency's command. Unlike `npx`, it can never fetch a package by mistake. */
export async function runTool(packageName, command, args) {
  const packageDir = join(rootDir, 'node_modules', packageName);
  const { bin } = JSON.parse(readFileSync(join(packageDir, 'package.json'), 'utf8'));
  const script = join(packageDir, typeof bin === 'string' ? bin : bin[command]);
  await run(process.execPath, [script, ...args]).catch((cause) => {
    throw new Error(`\`${command} ${args.join(' ')}\` failed.`, { cause });
  });
}

/** @param {string} command */
export function findOnPath(command) {
  const extensions = process.platform === 'win32' ? ['.exe', '.cmd'] : [''];
  return (process.env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .flatMap((dir) => extensions.map((extension) => join(dir, command + extension)))
    .find((path) => existsSync(path));
}
