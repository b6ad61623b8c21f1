/** Finds the functions that hold the time of some stacks, beyond what they usually hold. */
import type { Site } from '../../../protocol/messages';
import { hasOwnLine, isLibrary } from '../functions';
import { type Blamable, blamableOf } from './blamable';
import { addTo, greatestOf, type StackTimes } from './breakdown';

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

/** A stack and its time, which is negative for a usual frame's. */
interface TimedStack extends Blamable {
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
  let entries = entriesOf(times, usual);
  const loops = loopsIn(entriesOf(usual?.size ? usual : times));
  const suspects: Suspect[] = [];
  for (;;) {
    const found = heaviest(entries, loops);
    if (!found) break;
    suspects.push(suspectOf(found.held, found.key, entries));
    if (suspects.length === count) break;
    const held = new Set(found.held);
    entries = entries.filter((entry) => !held.has(entry));
  }
  return suspects;
}

/** The function with the most extra time of its own, which includes the libraries that it calls. */
export function hottestOf(times: StackTimes, usual: StackTimes | undefined): Suspect | undefined {
  const entries = entriesOf(times, usual);
  const [key] = greatestOf(timesBy(entries, ({ keys }) => keys.slice(0, 1))) ?? [];
  const held = entries.filter(({ keys }) => keys[0] === key);
  return key === undefined ? undefined : suspectOf(held, key, entries);
}

function heaviest(
  entries: TimedStack[],
  loops: Set<string>,
): { key: string; held: TimedStack[] } | undefined {
  // Only a function that ran in the frames themselves can have taken more time than usual.
  const ran = new Set(entries.flatMap(({ keys, ms }) => (ms > 0 ? keys : [])));
  const counts = (key: string, at: number) => ran.has(key) && (at === 0 || !loops.has(key));
  const top = greatestOf(timesBy(entries, ({ keys }) => keys.filter(counts)));
  if (!top) return undefined;
  let [key] = top;
  for (const passed = new Set([key]); ; passed.add(key)) {
    const held = entries.filter(({ keys }) => (loops.has(key) ? keys[0] === key : keys.includes(key)));
    const below = timesBy(held, ({ keys }) =>
      keys.slice(0, keys.indexOf(key)).filter((it) => !passed.has(it)),
    );
    const [callee, calleeMs] = greatestOf(below) ?? [key, 0];
    if (calleeMs <= top[1] / 2) return { key, held };
    key = callee;
  }
}

function suspectOf(held: TimedStack[], key: string, all: TimedStack[]): Suspect {
  const depthOf = ({ keys }: TimedStack) => keys.indexOf(key);
  const lineOf = (entry: TimedStack) => entry.calls[depthOf(entry)].line;
  const [line] = greatestOf(timesBy(held, (entry) => [lineOf(entry)])) ?? [];
  const onLine = held.filter((entry) => entry.ms > 0 && (line === undefined || lineOf(entry) === line));
  const chosen = onLine.reduce((a, b) => (b.ms > a.ms ? b : a), onLine[0] ?? held[0]);
  const site = chosen.calls[depthOf(chosen)];
  const durationMs = held.reduce((sum, { ms }) => sum + ms, 0);
  const [inside, insideMs = 0] =
    greatestOf(timesBy(held, (entry) => (depthOf(entry) === 0 && entry.inside ? [entry.inside] : []))) ?? [];
  const callsFromKnownLine = (entry: TimedStack) =>
    depthOf(entry) > 0 && hasOwnLine(entry.calls[depthOf(entry)]);
  return {
    site,
    durationMs,
    usualMs: -held.reduce((sum, { ms }) => sum + Math.min(ms, 0), 0),
    library: isLibrary(site),
    inside: insideMs > durationMs / 2 ? inside : undefined,
    callees: calleesOf(held, depthOf),
    callers: chosen.calls.slice(depthOf(chosen) + 1),
    mayHideCallee: !!site.start && !hasOwnLine(site) && depthOf(chosen) === 0 && all.some(callsFromKnownLine),
  };
}

function calleesOf(held: TimedStack[], depthOf: (entry: TimedStack) => number): Suspect['callees'] {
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

/** A loop is all but sure to be on the busiest stack, so only that stack's functions are tried. */
function loopsIn(entries: TimedStack[]): Set<string> {
  const timeOf = (some: TimedStack[]) => some.reduce((sum, { ms }) => sum + ms, 0);
  const busiest = entries.reduce<TimedStack | undefined>((a, b) => (a && a.ms >= b.ms ? a : b), undefined);
  const allMs = timeOf(entries);
  const isLoop = (key: string) =>
    timeOf(entries.filter(({ keys }) => keys.includes(key))) >= loopShare * allMs;
  return new Set(busiest?.keys.filter(isLoop));
}

/** Adds each entry's time to each key that `keysOf` gives for it. */
function timesBy<Key>(
  entries: readonly TimedStack[],
  keysOf: (entry: TimedStack) => Key[],
): Map<Key, number> {
  const times = new Map<Key, number>();
  for (const entry of entries) for (const key of keysOf(entry)) addTo(times, key, entry.ms);
  return times;
}

/** The stacks of `times`, and those of `usual` with their times made negative. */
function entriesOf(times: StackTimes, usual?: StackTimes): TimedStack[] {
  const entries: TimedStack[] = [];
  const add = (stack: readonly Site[], ms: number) => {
    const { calls, keys, inside } = blamableOf(stack);
    if (calls.length > 0) entries.push({ calls, keys, inside, ms });
  };
  times.forEach((ms, stack) => add(stack, ms));
  usual?.forEach((ms, stack) => add(stack, -ms));
  return entries;
}
