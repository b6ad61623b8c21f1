// The `no-cycle` rule of the import plugins skips imports of types, which tie files together just as much.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const endings = ['.ts', '.tsx', '/index.ts'];

/** The TypeScript files of this project that `text` imports, each with where its import is. */
function importsOf(path, text = readFileSync(path, 'utf8')) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    const candidates = fileName.startsWith('.') ? endings : [];
    const target = candidates.map((ending) => resolve(dirname(path), fileName + ending)).find(existsSync);
    return target ? [{ target, pos }] : [];
  });
}

function wayBack(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const { target } of importsOf(from)) {
    const way = wayBack(target, to, seen);
    if (way) return [from, ...way];
  }
  return undefined;
}

export const noImportCircle = {
  meta: { type: 'problem', messages: { circle: 'This import leads back here: {{way}}.' } },
  create: ({ filename, sourceCode, cwd, report }) => ({
    Program() {
      const seen = new Set();
      for (const { target, pos } of importsOf(filename, sourceCode.text)) {
        const way = wayBack(target, filename, seen)?.map((path) => relative(cwd, path));
        if (!way) continue;
        report({ loc: sourceCode.getLocFromIndex(pos), messageId: 'circle', data: { way: way.join(' → ') } });
      }
    },
  }),
};
