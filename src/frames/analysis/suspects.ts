import { collectorName, runtimeName, type Site, type Stack } from '../../../protocol/messages';
import { functionKey, functionName, hasOwnLine, isLibrary, ownCalls } from '../functions';

/** A function that held a frame, with all that it called. */
export interface Suspect {
  /** Its busiest line. Absent for time in which none of the game's code ran. */
  site?: Site;
  durationMs: number;
  /** Of the sampled time, from 0 to 1. */
  share: number;
  /** True if no function of the game's own was on the stack. */
  library: boolean;
  /** The library function that it was waiting on. */
  inside?: string;
  /** The functions of the game's own that it called, with their shares of the sampled time. Greatest first. */
  callees: { site: Site; share: number }[];
  /** Innermost first. Libraries are left out between functions of the game's own. */
  callers: Site[];
  kind?: Stack['kind'];
}

/** A stack, and the calls in it that could be blamed. */
interface Candidate {
  stack: Stack;
  calls: Site[];
  keys: string[];
}

const minSamples = 3;
const listedCallees = 3;

/** Whether the stacks say enough to name a cause. One that was timed, rather than sampled, can do so alone. */
export function areEnough(stacks: readonly Stack[], lostMs: number): boolean {
  const samples = sum(stacks.map((stack) => stack.samples));
  const timedMs = sum(stacks.map((stack) => (stack.kind ? stack.duration : 0)));
  return samples >= minSamples || (timedMs > 0 && timedMs >= lostMs / 2);
}

export function collectorMs(stacks: readonly Stack[]): number {
  return sum(stacks.map(({ calls, duration }) => (calls.at(0)?.name === collectorName ? duration : 0)));
}

/**
 * Blames the deepest function of the game's own that holds most of the time with its callees, since that is what a
 * developer would name and can change, and then does the same with what is left. Own code comes first.
 */
export function suspectsOf(stacks: readonly Stack[]): Suspect[] {
  const totalMs = sum(stacks.map((stack) => stack.duration)) || 1;
  const all = stacks.toSorted((a, b) => b.duration - a.duration).map(candidateOf);
  const isOwn = ({ calls }: Candidate) => calls.length > 0 && !isLibrary(calls[0]);
  const suspects: Suspect[] = [];
  for (let left of [all.filter(isOwn), all.filter((it) => !isOwn(it))]) {
    while (left.length > 0) {
      const key = deepestHoldingMost(left);
      suspects.push(
        suspectOf(
          left.filter(({ keys }) => keys.includes(key)),
          key,
          totalMs,
        ),
      );
      left = left.filter(({ keys }) => !keys.includes(key));
    }
  }
  return suspects.sort((a, b) => +a.library - +b.library || b.durationMs - a.durationMs);
}

function candidateOf(stack: Stack): Candidate {
  const own = ownCalls(stack.calls);
  // Where the runtime happened to be when it came back says nothing of what held it.
  const saysNothing = stack.kind === 'blocked' || stack.calls.at(0)?.name === runtimeName;
  const calls = own.length > 0 ? own : saysNothing ? [] : stack.calls.slice(0, 1);
  return { stack, calls, keys: calls.length > 0 ? calls.map(functionKey) : [''] };
}

function deepestHoldingMost(candidates: Candidate[]): string {
  const withCallees = totals(
    candidates.flatMap(({ stack, keys }) => [...new Set(keys)].map((key) => [key, stack.duration] as const)),
  );
  const halfMs = sum(candidates.map(({ stack }) => stack.duration)) / 2;
  const mostMs = Math.max(...withCallees.values());
  const holdsMost = (key: string) => (withCallees.get(key) ?? 0) > halfMs || withCallees.get(key) === mostMs;
  const innermost = candidates.flatMap(({ stack, keys }) =>
    keys
      .filter(holdsMost)
      .slice(0, 1)
      .map((key) => [key, stack.duration] as const),
  );
  return greatest(totals(innermost))[0][0];
}

/** `held` is longest first, and the function is on each of its stacks. */
function suspectOf(held: Candidate[], key: string, totalMs: number): Suspect {
  const durationMs = sum(held.map(({ stack }) => stack.duration));
  const places = held.map(({ stack, calls, keys }) => {
    const depth = keys.indexOf(key);
    return {
      stack,
      site: calls.at(depth),
      callee: depth > 0 ? calls[depth - 1] : undefined,
      callers: calls.slice(depth + 1),
    };
  });
  // A known line says more than the function's first, even if it took less.
  const located = places.filter(({ site }) => site && hasOwnLine(site));
  const [[line]] = greatest(
    totals(
      (located.length ? located : places).map(({ site, stack }) => [site?.line, stack.duration] as const),
    ),
  );
  const { stack, site, callee, callers } = places.find((place) => place.site?.line === line) ?? places[0];
  const library = !site || isLibrary(site);
  const ownDepth = stack.calls.findIndex((call) => !isLibrary(call));
  const callees = totals(
    places.flatMap((it) => (it.callee ? [[functionKey(it.callee), it.stack.duration] as const] : [])),
  );
  return {
    site,
    durationMs,
    share: durationMs / totalMs,
    library,
    inside: !callee && ownDepth > 0 ? functionName(stack.calls[ownDepth - 1]) : undefined,
    callees: greatest(callees)
      .slice(0, listedCallees)
      .flatMap(([calleeKey, ms]) => {
        const called = places.find((it) => it.callee && functionKey(it.callee) === calleeKey)?.callee;
        return called ? [{ site: called, share: ms / totalMs }] : [];
      }),
    callers: library && site ? stack.calls.slice(1) : callers.filter((caller) => functionKey(caller) !== key),
    kind: stack.kind,
  };
}

function totals<Key>(entries: (readonly [Key, number])[]): Map<Key, number> {
  const byKey = new Map<Key, number>();
  for (const [key, ms] of entries) byKey.set(key, (byKey.get(key) ?? 0) + ms);
  return byKey;
}

function greatest<Key>(byKey: Map<Key, number>): [Key, number][] {
  return [...byKey].sort((a, b) => b[1] - a[1]);
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
