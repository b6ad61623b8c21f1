import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import manifest from '../../package.json';
import { BadLine, parseGameLine } from '../../protocol/parse';
import { rootDir } from '../support/sdkGame';

const read = (path: string) => readFileSync(join(rootDir, path), 'utf8');

function filesIn(folder: string, extension: string): string[] {
  const paths = readdirSync(join(rootDir, folder), { recursive: true, encoding: 'utf8' });
  return paths.filter((path) => path.endsWith(extension)).map((path) => join(folder, path));
}

function matches(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, group]) => group);
}

test('the page of limits names every exported limit, and none that is gone', () => {
  const source = ['src', 'sdk/src', 'protocol', 'v8']
    .flatMap((folder) => filesIn(folder, '.ts'))
    .map(read)
    .join('');
  const documented = matches(read('docs/limits.md'), /`(max\w+)`/g);
  const undocumented = matches(source, /export const (max\w+)/g).filter((name) => !documented.includes(name));
  const gone = documented.filter((name) => !source.includes(`const ${name} =`));
  assert.deepEqual({ undocumented, gone }, { undocumented: [], gone: [] });
});

test("each of the protocol's examples of a game's line is read whole", () => {
  const [fromGame] = read('docs/protocol.md').split('## From a viewer');
  const lines = matches(fromGame, /^([[{]["\d].*)$/gm);
  assert.ok(lines.length > 10);
  for (const line of lines) {
    const message = parseGameLine(line);
    assert.ok(!(message instanceof BadLine), line);
    assert.deepEqual(JSON.parse(JSON.stringify(message)), JSON.parse(line));
  }
});

test('every command and setting is in the manual', () => {
  const { commands, configuration } = manifest.contributes;
  const ids = [...commands.map(({ command }) => command), ...Object.keys(configuration.properties)];
  const manual = read('docs/editor.md');
  assert.deepEqual(
    ids.filter((id) => !manual.includes(`\`${id.replace('frameStats.', '')}\``)),
    [],
  );
});

test('every link leads to a file, and to a heading that it has', () => {
  const anchorsOf = (path: string) =>
    matches(read(path), /^#+ (.*)$/gm).map((title) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = ['README.md', ...filesIn('docs', '.md')].flatMap((page) =>
    matches(read(page), /\]\((?!https?:)([^)]+)\)/g).filter((link) => {
      const [file, anchor] = link.split('#');
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(join(rootDir, path)) || (anchor && !anchorsOf(path).includes(anchor));
    }),
  );
  assert.deepEqual(broken, []);
});
