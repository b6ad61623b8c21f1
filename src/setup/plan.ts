import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { oldestGodot, projectFileName, tooOldVersion } from '../launch/godot/project';
import { contentOf, textOf } from './files';
import { withCargoDependency, withGodotAddon } from './manifests';
import { nextSteps } from './nextSteps';
import { readPackageJson, withNpmDependency } from './packageJson';
import { type Installer, installerOf, isSdkInstalled } from './packageManager';
import { type ProjectKind, sdkFolder } from './projects';
import { linesForViteConfig, newViteConfig, withVitePlugin } from './viteConfig';
import { devConfigsOf } from './viteScripts';

/** A file to write or remove. Its path is from the project's folder, with forward slashes. */
export interface FileChange {
  path: string;
  /** Absent for a new file. */
  before?: Buffer;
  /** Absent for a file that is removed. */
  after?: Buffer;
  /** A `config` imports the SDK, so it works only once the SDK is installed. */
  role: 'sdk' | 'manifest' | 'config';
}

/** A Vite config that the user has to edit, because its source does not show where its plugins are. */
export interface ConfigLeftOver {
  path: string;
  lines: [top: string, entry: string];
}

export interface SetupPlan {
  changes: FileChange[];
  /** Absent if the project can import the SDK as it is. */
  installer?: Installer;
  leftOver: ConfigLeftOver[];
}

/** A bare page gets no SDK: it is run in a browser that we start. */
export type SdkKind = Exclude<ProjectKind, 'page'>;

/** Changes nothing. `carried` is the folder of the SDK that the extension carries. */
export async function planFor(kind: SdkKind, folder: string, carried: string): Promise<SetupPlan> {
  const planner = new Planner(folder, carried);
  await (kind === 'godot' ? planner.addGodotAddon() : planner.addSdkFolder(kind));
  if (kind === 'vite') await planner.addVitePlugin();
  return planner.plan;
}

class Planner {
  readonly plan: SetupPlan = { changes: [], leftOver: [] };

  constructor(
    private readonly folder: string,
    private readonly carried: string,
  ) {}

  async addGodotAddon(): Promise<void> {
    const text = await this.required(projectFileName);
    const version = tooOldVersion(text);
    if (version) {
      throw new Error(
        `This project is for Godot ${version}, and Frame Stats needs ${oldestGodot} or later. Open it in a newer Godot first.`,
      );
    }
    await this.copy('godot/addons', 'addons');
    await this.put('addons/frame_stats/LICENSE', await readFile(join(this.carried, 'LICENSE')));
    await this.put(projectFileName, withGodotAddon(text), 'manifest');
  }

  async addSdkFolder(kind: Exclude<SdkKind, 'godot'>): Promise<void> {
    await this.put(`${sdkFolder}/README.md`, await nextSteps(kind, this.folder));
    await this.put(`${sdkFolder}/LICENSE`, await readFile(join(this.carried, 'LICENSE')));
    if (kind === 'c') return this.copy('c', sdkFolder);
    if (kind !== 'cargo') return this.addPackage(kind === 'vite' ? 'devDependencies' : 'dependencies');
    const manifest = await this.required('Cargo.toml');
    if (!/^\s*\[package\]/m.test(manifest))
      throw new Error("This Cargo.toml has no [package]. Choose the folder of the game's own crate.");
    for (const part of ['c', 'rust']) await this.copy(part, `${sdkFolder}/${part}`);
    await this.put('Cargo.toml', withCargoDependency(manifest, `${sdkFolder}/rust`), 'manifest');
  }

  async addVitePlugin(): Promise<void> {
    const manifest = readPackageJson(await this.required('package.json'));
    for (const path of devConfigsOf(this.folder, manifest)) {
      const text = (await contentOf(join(this.folder, path)))?.toString();
      const edited = text === undefined ? newViteConfig : withVitePlugin(text);
      if (edited) await this.put(path, edited, 'config');
      else this.plan.leftOver.push({ path, lines: linesForViteConfig(text ?? '') });
    }
  }

  private async addPackage(group: 'dependencies' | 'devDependencies'): Promise<void> {
    const { folder, plan } = this;
    // Many projects ignore *.tgz, and a teammate's clone would then lack the package.
    await this.put(`${sdkFolder}/.gitignore`, '!*.tgz\n');
    const source = `file:${await this.addTarball()}`;
    const manifest = (await textOf(join(folder, 'package.json'))) || '{\n  "private": true\n}\n';
    await this.put('package.json', withNpmDependency(manifest, group, source), 'manifest');
    const isChanged = plan.changes.some(({ path }) => /\.(json|tgz)$/.test(path));
    if (isChanged || !(await isSdkInstalled(folder))) plan.installer = await installerOf(folder);
  }

  /** Gives its path. A package manager does not look again at a file that it has installed, so an upgrade renames it. */
  private async addTarball(): Promise<string> {
    const tarballsIn = async (folder: string) =>
      (await readdir(folder).catch(() => [])).filter((name) => /^frame-stats-.*\.tgz$/.test(name));
    const [name] = await tarballsIn(this.carried);
    const content = await readFile(join(this.carried, name));
    const older = (await tarballsIn(join(this.folder, sdkFolder))).map((it) => `${sdkFolder}/${it}`);
    for (const path of older) if (content.equals(await readFile(join(this.folder, path)))) return path;
    for (const path of older) await this.put(path, undefined);
    const suffix =
      older.length > 0 ? `-${createHash('sha256').update(content).digest('hex').slice(0, 8)}` : '';
    const path = `${sdkFolder}/${name.replace(/(?=\.tgz$)/, suffix)}`;
    await this.put(path, content);
    return path;
  }

  private async required(path: string): Promise<string> {
    const content = await contentOf(join(this.folder, path));
    if (!content)
      throw new Error(
        `This folder has no ${path}. Choose the folder that has it, or another kind of project.`,
      );
    return content.toString();
  }

  private async copy(from: string, to: string): Promise<void> {
    for (const entry of await readdir(join(this.carried, from), { withFileTypes: true })) {
      const [source, target] = [join(from, entry.name), `${to}/${entry.name}`];
      if (entry.isDirectory()) await this.copy(source, target);
      else await this.put(target, await readFile(join(this.carried, source)));
    }
  }

  private async put(
    path: string,
    content: string | Buffer | undefined,
    role: FileChange['role'] = 'sdk',
  ): Promise<void> {
    const before = await contentOf(join(this.folder, path));
    const after = content === undefined ? undefined : Buffer.from(content);
    if (!after || !before?.equals(after)) this.plan.changes.push({ path, before, after, role });
  }
}
