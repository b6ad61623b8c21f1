import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { PackageManifest } from './packageJson';

/** In the order in which Vite looks for them. */
const configNames = ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'].map((extension) => `vite.config.${extension}`);
const newConfigName = 'vite.config.mjs';

/**
 * The configs that the project's scripts start Vite's dev server with, as paths from `folder`. Where a script would
 * find none, the path is that of a config to create.
 */
export function devConfigsOf(folder: string, { scripts = {} }: PackageManifest): string[] {
  const commands = Object.values(scripts).flatMap(devServerArguments);
  const configs = (commands.length > 0 ? commands : [[]]).map((words) => {
    const flagAt = words.findIndex((word) => word === '--config' || word === '-c');
    if (flagAt >= 0 && words[flagAt + 1]) return posix.normalize(words[flagAt + 1]);
    // A first word that is no option is the project's root, where Vite then looks for the config.
    const root = words[0] && !words[0].startsWith('-') ? words[0] : '.';
    const name = configNames.find((it) => existsSync(join(folder, root, it))) ?? newConfigName;
    return posix.join(root, name);
  });
  return [...new Set(configs)];
}

/** The words after `vite`, `vite dev` or `vite serve`, for each such command in a script. */
function devServerArguments(script: string): string[][] {
  // A quote may open a command, as under `concurrently`, or a path with a space in it.
  const commands = script.matchAll(
    /(?<=^|[\s&|;("'])vite((?:[ =]+(?:"[^"]*"|'[^']*'|[^\s&|;)"'=]+))*)(?=$|[\s&|;)"'])/g,
  );
  return [...commands]
    .map(([, rest]) =>
      [...rest.matchAll(/"([^"]*)"|'([^']*)'|[^\s=]+/g)].map(
        ([word, double, single]) => double ?? single ?? word,
      ),
    )
    .filter((words) => !words.some((word) => /^(build|preview|optimize)$/.test(word)))
    .map((words) => (/^(dev|serve)$/.test(words[0]) ? words.slice(1) : words));
}
