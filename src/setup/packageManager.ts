import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { foldersUpFrom, textOf } from './files';

export interface Installer {
  command: string[];
  /** The lock file that the command may write, as a path from the project's folder. */
  lockPath: string;
}

const lockFiles = [
  ['npm', 'package-lock.json'],
  ['pnpm', 'pnpm-lock.yaml'],
  ['yarn', 'yarn.lock'],
  ['bun', 'bun.lock'],
  ['bun', 'bun.lockb'],
];

/** A package of a monorepo names its manager, or has its lock file, further up. */
export async function installerOf(project: string): Promise<Installer> {
  for (const folder of foldersUpFrom(project)) {
    const named = /"packageManager"\s*:\s*"(\w+)@/.exec(await textOf(join(folder, 'package.json')))?.[1];
    const found =
      lockFiles.find(([manager]) => manager === named) ??
      lockFiles.find(([, lock]) => existsSync(join(folder, lock)));
    if (found) return { command: [found[0], 'install'], lockPath: relative(project, join(folder, found[1])) };
    if (existsSync(join(folder, '.git'))) break;
  }
  return { command: ['npm', 'install'], lockPath: 'package-lock.json' };
}

/** Whether the project can import the SDK: from `node_modules`, or through Yarn's Plug'n'Play. */
export async function isSdkInstalled(project: string): Promise<boolean> {
  for (const folder of foldersUpFrom(project)) {
    if (existsSync(join(folder, 'node_modules', 'frame-stats', 'package.json'))) return true;
    if ((await textOf(join(folder, '.pnp.cjs'))).includes('"frame-stats"')) return true;
  }
  return false;
}
