import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';

export type Kind = 'vite' | 'node' | 'cargo' | 'c' | 'godot';

export interface Project {
  kind: Kind;
  folder: string;
}

export const kindNames: Record<Kind, string> = {
  vite: 'Vite',
  node: 'Node',
  cargo: 'Rust',
  c: 'C or C++',
  godot: 'Godot',
};

export const viteConfigPattern = /^vite\.config\.[cm]?[jt]s$/;

/** How far below a workspace's folder projects are looked for, and in how many folders. */
export const maxProjectDepth = 2;
export const maxSearchedFolders = 500;

const notOwn = /^(\..*|node_modules|target|build|dist|out|vendor|third_party|addons|frame-stats-sdk)$/;
const cBuildFile = /^(CMakeLists\.txt|meson\.build|configure\.ac|(GNU)?[Mm]akefile|.*\.(sln|vcxproj))$/;
const cSource = /\.(c|cc|cpp|cxx)$/;

/** Outermost first. */
export async function findProjects(root: string): Promise<Project[]> {
  const projects: Project[] = [];
  const queue = [{ folder: root, depth: 0 }];
  for (const { folder, depth } of queue) {
    const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
    const kind = await kindOf(
      folder,
      entries.map(({ name }) => name),
    );
    // A C project has build files and sources all through it.
    const isPart = kind === 'c' && projects.some((it) => it.kind === 'c' && folder.startsWith(it.folder));
    if (kind && !isPart) projects.push({ kind, folder });
    for (const entry of depth < maxProjectDepth ? entries : []) {
      if (entry.isDirectory() && !notOwn.test(entry.name) && queue.length < maxSearchedFolders)
        queue.push({ folder: join(folder, entry.name), depth: depth + 1 });
    }
  }
  return projects;
}

async function kindOf(folder: string, names: string[]): Promise<Kind | undefined> {
  const has = (pattern: RegExp) => names.some((name) => pattern.test(name));
  const text = (name: string) => (names.includes(name) ? readFile(join(folder, name), 'utf8') : '');
  if (names.includes('project.godot')) return 'godot';
  // The root of a Cargo workspace may be no package, and takes no dependency.
  if (/^\s*\[package\]/m.test(await text('Cargo.toml'))) return 'cargo';
  if (names.includes('package.json'))
    return has(viteConfigPattern) || /"vite"\s*:/.test(await text('package.json')) ? 'vite' : 'node';
  return !names.includes('Cargo.toml') && (has(cBuildFile) || has(cSource)) ? 'c' : undefined;
}
