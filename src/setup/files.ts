import { readdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/** How many folders one search of a workspace or a project reads. */
export const maxSearchedFolders = 500;

const notOwn = /^(\..*|node_modules|target|build|dist|out|vendor|third_party|addons|frame-stats-sdk)$/;

/** Undefined for a file that does not exist. Any other fault is thrown, or a file that exists could be replaced. */
export async function contentOf(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (fault) {
    if ((fault as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw fault;
  }
}

/** Empty for a file that cannot be read. */
export function textOf(path: string): Promise<string> {
  return readFile(path, 'utf8').catch(() => '');
}

/** `folder`, and then each that holds it. */
export function foldersUpFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}

/** `root` and the folders below it, outermost first, without those that hold built or borrowed code. */
export async function* ownFolders(
  root: string,
  maxDepth: number,
): AsyncGenerator<{ folder: string; names: string[] }> {
  const queue = [{ folder: root, depth: 0 }];
  for (const { folder, depth } of queue) {
    const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
    yield { folder, names: entries.map(({ name }) => name) };
    for (const entry of depth < maxDepth ? entries : []) {
      if (entry.isDirectory() && !notOwn.test(entry.name) && queue.length < maxSearchedFolders)
        queue.push({ folder: join(folder, entry.name), depth: depth + 1 });
    }
  }
}
