/** What a site says of its function: which it is, whose it is, and what to call it. */
import type { Site } from '../../protocol/messages';

const libraryPattern =
  /^$|^(node|bun|ext|internal|chrome-extension):|(^|[\\/])(node_modules|\.vite|\.cargo)[\\/]/;

/** Functions that only pass a call on. Their time means something only as a line of their caller. */
const wrapperPattern = new RegExp(
  [
    // Intrinsics of the processor and of the compiler.
    /^(_mm\d*_|__builtin_|__atomic_|__sync_)/,
    // Wrappers of locks and condition variables, such as `mtx_lock` and `SpinLock::lock`.
    /^_*([a-z]+_)?(mtx|mutex|cnd|cond|spin|spinlock|rwlock|sem)_(timed_?|try_?|rd|wr)?(lock|unlock|wait)$/,
    /(mutex|lock|guard|semaphore)(<.*>)?::(lock|unlock|wait|acquire|release|~?\w*(lock|guard))$/,
    // A lambda's body, and V8's bridges between JavaScript and WebAssembly.
    /(^|::)operator ?\(\)(<.*>)?$/,
    /^(js-to-wasm|wasm-to-js)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'i',
);

const sdkPattern = /(^|[\\/])(frame-stats|sdk[\\/](dist|src))\b/;

const callbackSuffix = ' (callback)';

export function isLibrary(site: Site): boolean {
  return site.library === true || libraryPattern.test(site.url);
}

function isWrapper({ name, url, library }: Site): boolean {
  return name === 'measure' ? library === true || sdkPattern.test(url) : wrapperPattern.test(name);
}

/** False where only the function is known, and the site stands where that begins. */
export function hasOwnLine({ line, column, start }: Site): boolean {
  return line > 0 && (line !== start?.[0] || column !== start[1]);
}

export function functionName(site: Site): string {
  if (site.name) return site.name;
  return site.address === undefined ? '(anonymous)' : `(code in ${fileName(site)})`;
}

/** For a function with no name of its own, which is written inside `parent`. */
export function callbackName(parent: string): string {
  return parent + callbackSuffix;
}

/**
 * The identity of a function: its file and where it starts. The name tells apart the functions that a macro or a
 * source map puts in one place, and stands in for the start where a sender gives none.
 */
export function functionKey({ url, name, start, line }: Site): string {
  return `${url}\n${name}\n${start ?? (name ? '' : line)}`;
}

/** `file:line`, or the file alone where the line is not known. Undefined for native code with no file. */
export function whereOf(site: Site | undefined): string | undefined {
  return site?.url ? site.url + (site.line ? `:${site.line}` : '') : undefined;
}

/** The place as a sentence gives it, such as `world.js:41`. Undefined unless it is a line that can be opened. */
export function shortPlaceOf(site: Site | undefined): string | undefined {
  if (!site?.url || site.line === 0 || /^wasm:|\.wasm$/.test(site.url)) return undefined;
  return `${fileName(site)}:${site.line}`;
}

/**
 * A stack, innermost first, without the wrappers that have a caller. A callback or a lambda that is written in its
 * caller, as for `sort` or `map`, keeps its line but counts as that function.
 */
export function fold(calls: readonly Site[]): Site[] {
  const folded: Site[] = [];
  let ownCaller: Site | undefined;
  for (let site of calls.toReversed()) {
    if (ownCaller && isWrittenIn(site, ownCaller))
      site = { ...site, name: ownCaller.name, start: ownCaller.start };
    else if (folded.length > 0 && isWrapper(site) && (ownCaller || isLibrary(site))) continue;
    if (!isLibrary(site)) ownCaller = site;
    folded.push(site);
  }
  return folded.reverse();
}

/** The game's own calls, innermost first, once the stack has been folded. */
export function ownCalls(calls: readonly Site[]): Site[] {
  return fold(calls).filter((call) => !isLibrary(call));
}

/** The line of a stack that is worth showing: the game's own, if there is one. */
export function stuckAt(calls: readonly Site[]): Site | undefined {
  return ownCalls(calls).at(0) ?? calls.at(0);
}

function isWrittenIn(site: Site, caller: Site): boolean {
  if (site.url !== caller.url) return false;
  if (site.name === callbackName(caller.name)) return true;
  const hasNoName = !site.name || site.name.includes('operator()');
  return hasNoName && !!site.start && Math.abs(caller.line - site.start[0]) <= 1;
}

function fileName({ url }: Site): string {
  return url.replace(/.*[\\/](?=.)/, '');
}
