import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { outputOf } from '../../scripts/lib/commands.mjs';
import { rootDir, tarballPath } from '../../scripts/lib/paths.mjs';

/** `npm test` tells its children of this checkout, of which a user's project knows nothing. */
const ownVariable = /^(npm_(package_|lifecycle_|config_local_prefix)|GIT_(DIR|INDEX_FILE|WORK_TREE)$)/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !ownVariable.test(name)));

export function runIn(cwd: string, command: string, args: string[]): Promise<string> {
  return outputOf(command, args, { cwd, env });
}

/** The script behind a command of a package in this checkout. */
export async function toolPath(packageName: string, command = packageName): Promise<string> {
  const dir = join(rootDir, 'node_modules', packageName);
  const { bin } = JSON.parse(await readFile(join(dir, 'package.json'), 'utf8'));
  return join(dir, typeof bin === 'string' ? bin : bin[command]);
}

/** An empty folder outside the checkout, where nothing resolves by accident. */
export async function makeScratch(): Promise<string> {
  return realpath(await mkdtemp(join(tmpdir(), 'frame-stats-package-')));
}

export function removeScratch(dir: string): Promise<void> {
  return rm(dir, { recursive: true, force: true, maxRetries: 5 });
}

/** Makes a user's project under `scratch`, whose only dependency is the SDK. */
export async function installProject(scratch: string, source: 'tarball' | 'git URL'): Promise<string> {
  const spec = source === 'tarball' ? tarballPath : `frame-stats@git+${await commitWorkingTree(scratch)}`;
  const dir = join(scratch, 'my game');
  await mkdir(dir);
  await writeFile(join(dir, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  await runIn(dir, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', spec]);
  await cp(join(rootDir, 'test/fixtures/consumer'), dir, { recursive: true });
  return dir;
}

/** npm installs what is committed, so changes that are not yet get a repository of their own. */
async function commitWorkingTree(scratch: string): Promise<URL> {
  const dir = join(scratch, 'repository');
  const listing = await outputOf('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const path of listing.split('\0')) {
    if (path && existsSync(join(rootDir, path))) await cp(join(rootDir, path), join(dir, path));
  }
  const settings = ['user.name=Test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  const git = (...args: string[]) => runIn(dir, 'git', [...settings.flatMap((s) => ['-c', s]), ...args]);
  await git('init');
  await git('add', '--all');
  await git('commit', '--no-verify', '--message', 'Snapshot');
  return pathToFileURL(dir);
}
