import { collectorName, type Site, waitingName } from '../../../../protocol/messages';
import { fold, functionKey, functionName, isLibrary } from '../../functions';
import type { Profiles } from '../../history/samples/profiles';

export interface SampledFunction {
  /** It stays the same from one profile of a history to the next. */
  id: number;
  label: string;
  /** Where it begins, if that is known. */
  site: Site;
  library: boolean;
}

/** A stack as the profile shows it: with wrappers folded into their callers, and the outermost call first. */
export interface CallPath {
  functions: readonly SampledFunction[];
  /** The line that each of `functions` was at. */
  sites: readonly Site[];
  /** The line that the stack's cost goes to: the innermost of the game's own, or else the innermost. */
  line?: Site;
  /** Whether the thread was blocked in the last of `functions`, rather than running it. */
  isWaiting: boolean;
}

/** Every restart may move every function, so the index starts afresh once it has this many. */
const indexedFunctions = 50_000;

const indexes = new WeakMap<Profiles, FunctionIndex>();

/** Knows the functions of a history's samples, and works out the path of each stack once. */
export class FunctionIndex {
  private readonly byKey = new Map<string, SampledFunction>();
  private readonly bySite = new WeakMap<Site, SampledFunction>();
  private readonly paths = new WeakMap<readonly Site[], CallPath>();

  static of(profiles: Profiles): FunctionIndex {
    let index = indexes.get(profiles);
    if (!index || index.byKey.size > indexedFunctions) indexes.set(profiles, (index = new FunctionIndex()));
    return index;
  }

  pathOf(calls: readonly Site[]): CallPath {
    let path = this.paths.get(calls);
    if (!path) this.paths.set(calls, (path = this.newPath(calls)));
    return path;
  }

  functionAt(site: Site): SampledFunction {
    let found = this.bySite.get(site);
    if (found) return found;
    const key = functionKey(site);
    found = this.byKey.get(key);
    if (!found) {
      const [line, column] = site.start ?? [site.line, site.column];
      const [id, label, library] = [this.byKey.size, functionName(site), isLibrary(site)];
      this.byKey.set(key, (found = { id, label, site: { ...site, line, column }, library }));
    }
    this.bySite.set(site, found);
    return found;
  }

  private newPath(calls: readonly Site[]): CallPath {
    const isWaiting = calls[0]?.name === waitingName;
    const [functions, sites]: [SampledFunction[], Site[]] = [[], []];
    let line: Site | undefined;
    for (const site of fold(isWaiting ? calls.slice(1) : calls).reverse()) {
      const called = this.functionAt(site);
      // A lambda that has been folded into its caller is a line of that call, and no second call.
      if (called !== functions.at(-1) || calls.includes(site)) functions.push(called);
      sites[functions.length - 1] = site;
      if (!called.library) line = site;
    }
    // A copy has no room to spare, which matters for tens of thousands of stacks.
    return { functions: functions.slice(), sites: sites.slice(), line: line ?? sites.at(-1), isWaiting };
  }
}

/** With this, all that libraries do between two calls of the game's goes to the first of them. */
export function withLibrariesFolded(path: CallPath): CallPath {
  const { functions, sites } = path;
  const stays = (_: unknown, at: number) =>
    at === 0 || !functions[at].library || !functions[at - 1].library || sites[at].name === collectorName;
  return { ...path, functions: functions.filter(stays), sites: sites.filter(stays) };
}
