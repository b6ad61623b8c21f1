import { runtimeName, type Site, waitingName } from '../../../protocol/messages';
import { fold, functionKey, isLibrary } from '../functions';

/** The calls of a stack that can be blamed: the game's own, or else the library's. */
export interface Blamable {
  /** Innermost first. A function that calls itself is there once, at its innermost line. */
  calls: Site[];
  /** The `functionKey` of each call. */
  keys: string[];
  /** The library function that the innermost of `calls` called. */
  inside?: string;
}

/** Equal stacks share one array, so each is prepared once. */
const prepared = new WeakMap<readonly Site[], Blamable>();

export function blamableOf(stack: readonly Site[]): Blamable {
  let blamable = prepared.get(stack);
  if (!blamable) prepared.set(stack, (blamable = prepare(stack)));
  return blamable;
}

function prepare(stack: readonly Site[]): Blamable {
  const all = stack.filter(({ name }) => name !== waitingName && name !== runtimeName);
  const folded = fold(all);
  const own = folded.filter((call) => !isLibrary(call));
  const byKey = new Map<string, Site>();
  for (const call of own.length > 0 ? own : folded) if (!byKey.has(keyOf(call))) byKey.set(keyOf(call), call);
  // A wrapper that has been folded away still says what the line was doing.
  const ownDepth = all.findIndex(({ url, line }) => url === own.at(0)?.url && line === own.at(0)?.line);
  const inside = ownDepth > 0 ? calledNameOf(all[ownDepth - 1]) : undefined;
  return { calls: [...byKey.values()], keys: [...byKey.keys()], inside };
}

/** Stacks share their sites too, and one string for each makes keys quick to compare. */
const keys = new WeakMap<Site, string>();

function keyOf(site: Site): string {
  if (!keys.has(site)) keys.set(site, functionKey(site));
  return keys.get(site) as string;
}

/** A function in one of Node's modules often has an inner name, such as `syncBufferWrapper`, so the module is named too. */
function calledNameOf({ name, url }: Site): string | undefined {
  return /^node:\w+$/.test(url) ? `${url}${name && ` (${name})`}` : name || undefined;
}
