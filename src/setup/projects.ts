import { join, sep } from 'node:path';
import { ownFolders, textOf } from './files';

export const kindNames = {
  vite: 'Vite',
  page: 'Web page',
  node: 'Node',
  cargo: 'Rust',
  c: 'C or C++',
  godot: 'Godot',
};

export type ProjectKind = keyof typeof kindNames;

export interface Project {
  kind: ProjectKind;
  folder: string;
}

/** The folder of a project that the SDK is copied to. */
export const sdkFolder = 'frame-stats-sdk';

/** How far below a workspace's folder projects are looked for. */
export const maxProjectDepth = 2;

export const cSource = /\.(c|cc|cpp|cxx)$/;
const cBuildFile = /^(CMakeLists\.txt|meson\.build|configure\.ac|(GNU)?[Mm]akefile|.*\.(sln|vcxproj))$/;
const viteConfig = /^vite\.config\.[cm]?[jt]s$/;
const otherDevServer = /"(webpack-dev-server|parcel|parcel-bundler|react-scripts|next|@rspack\/cli)"\s*:/;

/** Outermost first. */
export async function findProjects(root: string): Promise<Project[]> {
  const projects: Project[] = [];
  for await (const { folder, names } of ownFolders(root, maxProjectDepth)) {
    const kind = await kindOf(folder, names);
    const holders = projects.filter((project) => folder.startsWith(project.folder + sep));
    // A C project has build files and sources all through it, and any project may hold bare pages.
    const isPart =
      kind === 'page'
        ? holders.length > 0 && !names.includes('package.json')
        : kind === 'c' && holders.some((holder) => holder.kind === 'c');
    if (kind && !isPart) projects.push({ kind, folder });
  }
  return projects;
}

async function kindOf(folder: string, names: string[]): Promise<ProjectKind | undefined> {
  const has = (pattern: RegExp) => names.some((name) => pattern.test(name));
  const text = async (name: string) => (names.includes(name) ? textOf(join(folder, name)) : '');
  if (names.includes('project.godot')) return 'godot';
  if (/^\s*\[package\]/m.test(await text('Cargo.toml'))) return 'cargo';
  if (names.includes('package.json')) {
    const manifest = await text('package.json');
    if (has(viteConfig) || /"vite"\s*:/.test(manifest)) return 'vite';
    return otherDevServer.test(manifest) || names.includes('index.html') ? 'page' : 'node';
  }
  // The root of a Cargo workspace may be no package, and takes no dependency.
  if (names.includes('Cargo.toml')) return undefined;
  if (has(cBuildFile) || has(cSource)) return 'c';
  return names.includes('index.html') ? 'page' : undefined;
}
