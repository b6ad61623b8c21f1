/** What a site says of its function: whose it is, and what to call it. */
import type { Site } from '../../../protocol/messages';

const libraryPattern =
  /^$|^(node|bun|ext|internal|wasm|chrome-extension):|(^|[\\/])(node_modules|\.vite|\.cargo)[\\/]/;

/** For time in which none of the game's code ran. */
export const outsideLabel = "Outside the game's code";

const callbackSuffix = ' (callback)';

export function isLibrary(site: Site): boolean {
  return site.library === true || libraryPattern.test(site.url);
}

/** False where only the function is known, and the site stands where that begins. */
export function hasOwnLine({ line, column, start }: Site): boolean {
  return line > 0 && (line !== start?.[0] || column !== start[1]);
}

export function functionName(site: Site): string {
  if (site.name) return site.name;
  return site.address === undefined ? '(anonymous)' : `(code in ${site.url.replace(/.*[\\/]/, '')})`;
}

/** For a function with no name of its own, which is written inside `parent`. */
export function callbackName(parent: string): string {
  return parent + callbackSuffix;
}

/** The same for every line of one function. */
export function functionKey(site: Site): string {
  return `${site.url}\n${site.name || site.start?.[0] || site.line}`;
}

/** `file:line`, or the file alone where the line is not known. Undefined for native code with no file. */
export function whereOf(site: Site | undefined): string | undefined {
  return site?.url ? site.url + (site.line ? `:${site.line}` : '') : undefined;
}

/**
 * The game's own calls, innermost first. A callback that is written in its caller, as for `sort` or `map`, goes by
 * that function's name.
 */
export function ownCalls(calls: readonly Site[]): Site[] {
  const own = calls.filter((call) => !isLibrary(call));
  for (let i = own.length - 2; i >= 0; i--) {
    const [site, caller] = [own[i], own[i + 1]];
    const isWrittenThere = site.name
      ? site.name === callbackName(caller.name)
      : !!site.start && Math.abs(caller.line - site.start[0]) <= 1;
    if (isWrittenThere && site.url === caller.url) own[i] = { ...site, name: caller.name };
  }
  return own;
}

/** The line of a stack that is worth showing: the game's own, if there is one. */
export function stuckAt(calls: readonly Site[]): Site | undefined {
  return ownCalls(calls).at(0) ?? calls.at(0);
}
