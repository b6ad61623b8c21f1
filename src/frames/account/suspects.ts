/** Finds the functions that hold the time of some stacks, beyond what they usually hold. */
import { runtimeName, type Site, waitingName } from '../../../protocol/messages';
import { fold, functionKey, functionName, hasOwnLine, isLibrary } from '../functions';
import { addTo, greatestOf, type StackTimes, sumOf } from './breakdown';

/** A function that held some time, with all that it called. */
export interface Suspect {
  /** Its busiest line. */
  site: Site;
  /** Its time beyond the usual. */
  durationMs: number;
  /** The time that it usually takes. */
  usualMs: number;
  /** True if no function of the game's own was on its stacks. */
  library: boolean;
  /** The library function that it called, if most of its time was in that. */
  inside?: string;
  /** The functions of the game's own that it called, the greatest first. */
  callees: { site: Site; durationMs: number }[];
  /** Innermost first. Libraries are left out between functions of the game's own. */
  callers: Site[];
  /** Its time is on none of its own lines, as when V8 has inlined the function that really ran. */
  mayHideCallee: boolean;
}

/** The calls of a stack that can be blamed: the game's own, or else the library's. */
interface Blamable {
  calls: Site[];
  keys: string[];
  /** The outermost library function under the innermost of `calls`. */
  inside?: string;
}

/** A stack and its time, which is negative for a usual frame's. */
interface Entry extends Blamable {
  ms: number;
}

/** A function that is on the stack for this share of the usual time is the game's loop, and explains nothing. */
const loopShare = 0.9;

const listedCallees = 3;

/**
 * The first suspect is the deepest function that holds most of the extra time, since that is what a developer
 * would name and can change. Each further one is found in the same way, in the stacks that are left.
 */
export function suspectsOf(times: StackTimes, usual: StackTimes | undefined, count: number): Suspect[] {
  let entries = [...entriesOf(times, 1), ...entriesOf(usual, -1)];
  const loops = loopsIn(entriesOf(usual?.size ? usual : times, 1));
  const suspects: Suspect[] = [];
  while (suspects.length < count) {
    const found = heaviest(entries, loops);
    if (!found) break;
    suspects.push(suspectOf(found.held, found.key, entries));
    const held = new Set(found.held);
    entries = entries.filter((entry) => !held.has(entry));
  }
  return suspects;
}

/** The function with the most extra time of its own, which includes the libraries that it calls. */
export function hottestOf(times: StackTimes, usual: StackTimes | undefined): Suspect | undefined {
  const entries = [...entriesOf(times, 1), ...entriesOf(usual, -1)];
  const [key] = greatestOf(timesBy(entries, ({ keys }) => keys.slice(0, 1))) ?? [];
  const held = entries.filter(({ keys }) => keys[0] === key);
  return key === undefined ? undefined : suspectOf(held, key, entries);
}

function heaviest(entries: Entry[], loops: Set<string>): { key: string; held: Entry[] } | undefined {
  const isHeldBy = (key: string) => (entry: Entry) =>
    loops.has(key) ? entry.keys[0] === key : entry.keys.includes(key);
  const top = greatestOf(
    timesBy(entries, ({ keys }) => keys.filter((key, at) => at === 0 || !loops.has(key))),
  );
  if (!top) return undefined;
  let [key] = top;
  for (const passed = new Set([key]); ; passed.add(key)) {
    const held = entries.filter(isHeldBy(key));
    const below = timesBy(held, ({ keys }) =>
      keys.slice(0, keys.lastIndexOf(key)).filter((it) => !passed.has(it)),
    );
    const [callee, calleeMs] = greatestOf(below) ?? [key, 0];
    if (calleeMs <= top[1] / 2) return { key, held };
    key = callee;
  }
}

function suspectOf(held: Entry[], key: string, all: Entry[]): Suspect {
  const depthOf = ({ keys }: Entry) => keys.indexOf(key);
  const lineOf = (entry: Entry) => entry.calls[depthOf(entry)].line;
  const [line] = greatestOf(timesBy(held, (entry) => [lineOf(entry)])) ?? [];
  const onLine = held.filter((entry) => entry.ms > 0 && (line === undefined || lineOf(entry) === line));
  const chosen = onLine.reduce((a, b) => (b.ms > a.ms ? b : a), onLine[0] ?? held[0]);
  const site = chosen.calls[depthOf(chosen)];
  const durationMs = held.reduce((sum, { ms }) => sum + ms, 0);
  const [inside, insideMs = 0] =
    greatestOf(timesBy(held, (entry) => (depthOf(entry) === 0 && entry.inside ? [entry.inside] : []))) ?? [];
  const withLines = all.filter((entry) => depthOf(entry) > 0 && hasOwnLine(entry.calls[depthOf(entry)]));
  return {
    site,
    durationMs,
    usualMs: -held.reduce((sum, { ms }) => sum + Math.min(ms, 0), 0),
    library: isLibrary(site),
    inside: insideMs > durationMs / 2 ? inside : undefined,
    callees: calleesOf(held, depthOf),
    callers: chosen.calls.slice(depthOf(chosen) + 1).filter((caller) => functionKey(caller) !== key),
    mayHideCallee: !!site.start && !hasOwnLine(site) && depthOf(chosen) === 0 && withLines.length > 0,
  };
}

function calleesOf(held: Entry[], depthOf: (entry: Entry) => number): Suspect['callees'] {
  const calling = held.filter((entry) => depthOf(entry) > 0);
  const sites = new Map(
    calling.map((entry) => [entry.keys[depthOf(entry) - 1], entry.calls[depthOf(entry) - 1]]),
  );
  return [...timesBy(calling, (entry) => [entry.keys[depthOf(entry) - 1]])]
    .filter(([, ms]) => ms > 0)
    .sort((a, b) => b[1] - a[1])
    .slice(0, listedCallees)
    .map(([calleeKey, durationMs]) => ({ site: sites.get(calleeKey) as Site, durationMs }));
}

function loopsIn(entries: Entry[]): Set<string> {
  const allMs = sumOf(timesBy(entries, () => [0]));
  const times = [...timesBy(entries, ({ keys }) => keys)];
  return new Set(times.filter(([, ms]) => ms >= loopShare * allMs).map(([key]) => key));
}

/** Adds each entry's time once to each key that `keysOf` gives for it, however often a recursion repeats that. */
function timesBy<Key>(entries: readonly Entry[], keysOf: (entry: Entry) => Key[]): Map<Key, number> {
  const times = new Map<Key, number>();
  for (const entry of entries) for (const key of new Set(keysOf(entry))) addTo(times, key, entry.ms);
  return times;
}

function entriesOf(times: StackTimes | undefined, sign: number): Entry[] {
  return [...(times ?? [])]
    .map(([calls, ms]) => ({ ...blamableOf(calls), ms: sign * ms }))
    .filter(({ calls }) => calls.length > 0);
}

/** Equal stacks share one array, so each is prepared once. */
const prepared = new WeakMap<readonly Site[], Blamable>();

function blamableOf(stack: readonly Site[]): Blamable {
  let blamable = prepared.get(stack);
  if (!blamable) {
    const all = stack.filter(({ name }) => name !== waitingName && name !== runtimeName);
    const own = fold(all).filter((call) => !isLibrary(call));
    const calls = own.length > 0 ? own : fold(all);
    // A wrapper that has been folded away still says what the line was doing.
    const ownDepth = all.findIndex(({ url, line }) => url === own.at(0)?.url && line === own.at(0)?.line);
    const inside = ownDepth > 0 && all[ownDepth - 1].name ? functionName(all[ownDepth - 1]) : undefined;
    prepared.set(stack, (blamable = { calls, keys: calls.map(functionKey), inside }));
  }
  return blamable;
}
