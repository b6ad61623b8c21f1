import { cp, mkdir, mkdtemp, readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { rootDir } from './sdkGame';

/** A project folder of its own, with the game of ten planted causes bundled and minified, with a source map. */
export async function buildPlantedGame() {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'planted game ')));
  const fixture = join(rootDir, 'test/fixtures/planted');
  const sdk = join(folder, 'node_modules/frame-stats');
  await cp(join(fixture, 'src'), join(folder, 'src'), { recursive: true });
  await cp(join(fixture, 'vendor'), join(folder, 'node_modules'), { recursive: true });
  await mkdir(sdk);
  await cp(join(rootDir, 'sdk/dist/node.js'), join(sdk, 'index.js'));
  await writeFile(join(folder, 'level.bin'), Buffer.alloc(16 << 20, 1));
  const outfile = join(folder, 'out/game.mjs');
  await build({
    entryPoints: [join(folder, 'src/game.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    sourcemap: true,
    minify: true,
  });
  return {
    folder,
    args: (port) => [outfile, String(port), join(folder, 'level.bin')],
    remove: () => rm(folder, { recursive: true, force: true, maxRetries: 5 }),
    /** The first and the last line of a function in causes.ts. */
    async linesOf(name) {
      const lines = (await readFile(join(folder, 'src/causes.ts'), 'utf8')).split('\n');
      const first = lines.findIndex((line) => new RegExp(`(function |const |^  )${name}[( ]`).test(line));
      const indent = /^ */.exec(lines[first])[0];
      return [first + 1, lines.findIndex((line, i) => i > first && line.startsWith(`${indent}}`)) + 1];
    },
  };
}
