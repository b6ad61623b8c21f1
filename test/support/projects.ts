import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Writes files, given by their paths from `folder`, and gives `folder`. */
export function writeFiles(folder: string, files: Record<string, string>): string {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

/** Every file and folder below `folder`, with each file's text. */
export function snapshotOf(folder: string): Record<string, string> {
  const textOf = (path) => (statSync(path).isFile() ? readFileSync(path, 'utf8') : '');
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return Object.fromEntries(paths.map((path) => [path, textOf(join(folder, path))]));
}
