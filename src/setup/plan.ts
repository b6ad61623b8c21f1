import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { withCargoDependency, withGodotAddon, withNpmDependency } from './manifests';
import { nextSteps } from './nextSteps';
import { type Project, viteConfigPattern } from './projects';
import { newViteConfig, withVitePlugin } from './viteConfig';

export const sdkFolder = 'frame-stats-sdk';

/** A file to write. Its path is from the project's folder, with forward slashes. */
export interface Change {
  path: string;
  /** Absent for a new file. */
  before?: Buffer;
  after: Buffer;
  /** False for the SDK's own files. */
  isEdit: boolean;
}

export interface Plan {
  changes: Change[];
  /** Brings the lock file up to date. */
  install?: string[];
  /** What is left for the user, because it could not be done safely. */
  leftOver?: string;
}

const lockFiles = {
  'package-lock.json': 'npm',
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
};

/** Changes nothing. `carried` is the folder of the SDK that the extension carries. */
export async function planFor({ kind, folder }: Project, carried: string): Promise<Plan> {
  const plan: Plan = { changes: [] };
  const read = (path: string) => readFile(join(folder, path)).catch(() => undefined);
  const put = async (path: string, content: string | Buffer, isEdit = false) => {
    const [before, after] = [await read(path), Buffer.from(content)];
    if (!before?.equals(after)) plan.changes.push({ path, before, after, isEdit });
  };
  const edit = async (path: string, change: (text: string) => string) =>
    put(path, change(String((await read(path)) ?? '')), true);
  const copy = async (from: string, to: string) => {
    for (const entry of await readdir(join(carried, from), { withFileTypes: true })) {
      const [source, target] = [join(from, entry.name), `${to}/${entry.name}`];
      await (entry.isDirectory() ? copy(source, target) : put(target, await readFile(join(carried, source))));
    }
  };

  if (kind === 'godot') {
    await copy('godot/addons', 'addons');
    await put('addons/frame_stats/LICENSE', await readFile(join(carried, 'LICENSE')));
    await edit('project.godot', withGodotAddon);
    return plan;
  }
  await put(`${sdkFolder}/README.md`, nextSteps(kind));
  await put(`${sdkFolder}/LICENSE`, await readFile(join(carried, 'LICENSE')));
  // Many projects ignore *.tgz, and a teammate's clone would then lack the package.
  await put(`${sdkFolder}/.gitignore`, '!*.tgz\n');
  if (kind === 'c') await copy('c', sdkFolder);
  else if (kind === 'cargo') {
    for (const part of ['c', 'rust']) await copy(part, `${sdkFolder}/${part}`);
    await edit('Cargo.toml', (text) => withCargoDependency(text, `${sdkFolder}/rust`));
  } else {
    const tarball = (await readdir(carried)).find((name) => name.endsWith('.tgz')) ?? '';
    const group = kind === 'vite' ? 'devDependencies' : 'dependencies';
    await put(`${sdkFolder}/${tarball}`, await readFile(join(carried, tarball)));
    await edit('package.json', (text) => withNpmDependency(text, group, `file:${sdkFolder}/${tarball}`));
    plan.install = [await packageManagerOf(folder), 'install'];
  }
  if (kind === 'vite') {
    const config = (await readdir(folder)).find((name) => viteConfigPattern.test(name));
    const edited = config ? withVitePlugin(String(await read(config))) : newViteConfig;
    if (edited) await put(config ?? 'vite.config.mjs', edited, true);
    else
      plan.leftOver = `Add frameStats() to the plugins in ${config} yourself: its form is too unusual to edit.`;
  }
  return plan;
}

/** A line for each change to the project's own files, and one for each folder that is copied. */
export function describePlan({ changes, install, leftOver }: Plan): string[] {
  const linesOf = (content?: Buffer) =>
    String(content ?? '')
      .split('\n')
      .map((line) => line.trim());
  const edits = changes
    .filter(({ isEdit }) => isEdit)
    .map(({ path, before, after }) => {
      const old = new Set(linesOf(before).map((line) => line.replace(/,$/, '')));
      const added = linesOf(after).filter((line) => !old.has(line.replace(/,$/, '')));
      return [`${before ? 'Change' : 'Create'} ${path}:`, ...added.map((line) => `+ ${line}`)].join('\n');
    });
  const copies = changes.filter(({ isEdit }) => !isEdit);
  const folder = copies.at(0)?.path.replace(/[^/]*$/, '');
  const replaced = copies.filter(({ before }) => before).map(({ path }) => path);
  return [
    folder && `Copy the SDK to ${folder}${replaced.length > 0 ? `, replacing ${replaced.join(', ')}` : ''}`,
    ...edits,
    install && `Run ${install.join(' ')}`,
    leftOver,
  ].filter((line) => line !== undefined);
}

/** Writes nothing if any of the files has changed since the plan was made. */
export async function applyPlan({ changes }: Plan, folder: string): Promise<void> {
  for (const { path, before } of changes) {
    const now = await readFile(join(folder, path)).catch(() => undefined);
    if (now && !before?.equals(now))
      throw new Error(`${path} has just changed, so nothing was written. Try again.`);
  }
  for (const { path, after } of changes) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), after);
  }
}

/** A package of a monorepo has its lock file further up. */
async function packageManagerOf(folder: string): Promise<string> {
  const manifest = await readFile(join(folder, 'package.json'), 'utf8').catch(() => '');
  const named = /"packageManager"\s*:\s*"(npm|pnpm|yarn|bun)@/.exec(manifest)?.[1];
  const locked = Object.entries(lockFiles).find(([name]) => existsSync(join(folder, name)))?.[1];
  const isTop = dirname(folder) === folder || existsSync(join(folder, '.git'));
  return named ?? locked ?? (isTop ? 'npm' : packageManagerOf(dirname(folder)));
}
