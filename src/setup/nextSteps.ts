/** Writes the README of the SDK's folder, with the lines to paste as they fit this project. */
import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { foldersUpFrom, ownFolders, textOf } from './files';
import { readPackageJson } from './packageJson';
import { cSource, sdkFolder } from './projects';

/** How far below a C project's folder its `main` function is looked for. */
export const maxMainDepth = 3;

const stepsFor = { vite: viteSteps, node: nodeSteps, cargo: cargoSteps, c: cSteps };

export async function nextSteps(kind: keyof typeof stepsFor, folder: string): Promise<string> {
  const about = 'Commit this folder, so that the project builds on any machine.';
  return ['# Frame Stats', about, ...(await stepsFor[kind](folder))].join('\n\n') + '\n';
}

async function viteSteps(): Promise<string[]> {
  return [
    "With this in Vite's config, start the dev server and open the game. A production build is left as it was.",
    code('js', "import frameStats from 'frame-stats/vite';", 'export default { plugins: [frameStats()] };'),
  ];
}

async function nodeSteps(folder: string): Promise<string[]> {
  return [
    'Add these lines to the game, and start it:',
    code(
      'js',
      (await usesImport(folder))
        ? "import { startStatsServer } from 'frame-stats';"
        : "const { startStatsServer } = require('frame-stats');",
      'const stats = startStatsServer();',
      'stats.frame(); // once in each frame',
    ),
    'A game in a browser needs no lines: run **Frame Stats: Run a Page**.',
  ];
}

/** By the file that starts the game, where `package.json` names one, and otherwise by the package. */
async function usesImport(folder: string): Promise<boolean> {
  const { type, main, scripts } = readPackageJson((await textOf(join(folder, 'package.json'))) || '{}');
  const entry = /[^\s"']+\.[cm]?[jt]s\b/.exec(`${scripts?.start} ${scripts?.dev} ${main}`)?.[0] ?? 'index.js';
  if (/\.[cm]js$/.test(entry)) return entry.endsWith('.mjs');
  if (type === 'module' || entry.endsWith('ts')) return true;
  const source = await textOf(join(folder, entry));
  // TypeScript's output is often CommonJS, but its source is not.
  const isCompiled = existsSync(join(folder, 'tsconfig.json')) && (!source || source.includes('__esModule'));
  return isCompiled || /^import\s/m.test(source);
}

async function cargoSteps(folder: string): Promise<string[]> {
  const steps = [
    'Add these lines to the game, and start it:',
    code(
      'rust',
      'let stats = frame_stats::start_with(frame_stats::Options { sampling: true, ..Default::default() });',
      'stats.frame(); // once in each frame',
    ),
  ];
  const manifests = foldersUpFrom(folder).map((it) => join(it, 'Cargo.toml'));
  const texts = await Promise.all(manifests.map(textOf));
  // Cargo ignores the profiles of a workspace's members.
  const rootAt = Math.max(
    0,
    texts.findIndex((text) => /^\s*\[workspace[\].]/m.test(text)),
  );
  const release = /^\s*\[profile\.release\]([^]*?)(?=^\s*\[|(?![^]))/m.exec(texts[rootAt])?.[1];
  if (release && /^\s*debug\s*=\s*(true|[12]|"(line|limited|full))/m.test(release)) return steps;
  const file = `\`${slashed(relative(folder, manifests[rootAt]))}\`${rootAt > 0 ? ", the workspace's root" : ''}`;
  return [
    ...steps,
    `For the line behind each hitch in a release build, put this in ${file}:`,
    code('toml', release === undefined ? '[profile.release]' : '# under [profile.release]', 'debug = 1'),
  ];
}

async function cSteps(folder: string): Promise<string[]> {
  const main = await findMain(folder);
  const sources = main ? dirname(main) : existsSync(join(folder, 'src')) ? join(folder, 'src') : folder;
  const file = main
    ? `\`${slashed(relative(folder, main))}\``
    : `a file in \`${relative(folder, sources) || '.'}\``;
  const lines = [
    `Add these lines to ${file}. The path of the header starts from that file's folder.`,
    code(
      'c',
      '#define FRAME_STATS_IMPLEMENTATION /* in one file, before any other include */',
      `#include "${slashed(relative(sources, join(folder, sdkFolder, 'frame_stats.h')))}"`,
      '',
      'frame_stats_options options = {0};',
      'options.sampling = 1;',
      'frame_stats_start(&options);',
      'frame_stats_frame(); /* once in each frame */',
    ),
  ];
  if (!existsSync(join(folder, 'CMakeLists.txt')))
    return [...lines, 'Build it with `-g -lpthread`, or `-g -lws2_32` under MinGW, and start it.'];
  return [
    ...lines,
    'Put these lines after `project()` in `CMakeLists.txt`, build the game, and start it:',
    code(
      'cmake',
      'find_package(Threads REQUIRED)',
      'link_libraries(Threads::Threads $<$<PLATFORM_ID:Windows>:ws2_32>)',
      'if(NOT MSVC)',
      '  add_compile_options(-g) # for the line behind each hitch',
      'endif()',
    ),
  ];
}

/** The outermost source that has an entry point. Tests and tools have one too, so their folders are passed over. */
async function findMain(root: string): Promise<string | undefined> {
  for await (const { folder, names } of ownFolders(root, maxMainDepth)) {
    if (/\b(tests?|tools?|examples?|extern(al)?|deps|libs?|cmake)\b/i.test(relative(root, folder))) continue;
    for (const path of names.filter((name) => cSource.test(name)).map((name) => join(folder, name)))
      if (/^[\w \t]*\b(main|w?WinMain|SDL_AppIterate)\s*\(/m.test(await textOf(path))) return path;
  }
  return undefined;
}

function code(language: string, ...lines: string[]): string {
  return ['```' + language, ...lines, '```'].join('\n');
}

function slashed(path: string): string {
  return path.replaceAll('\\', '/');
}
