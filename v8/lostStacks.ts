import { collectorName, runtimeName, type Site } from '../protocol/messages';
import type { Sample } from '../protocol/profile';

/** V8 also says "idle" of a sample whose stack it lost, but seldom of more than this many in a row. */
const longestLostIdle = 3;

/**
 * V8 often loses the stack inside a built-in such as `sort` or `performance.now`. Calls that were under way both
 * before and after such samples are taken to have gone on through them. `samples` are those of one frame.
 */
export function withLostStacks(samples: readonly Sample[]): Sample[] {
  const filled = [...samples];
  let before: readonly Site[] = [];
  let lost: number[] = [];
  let idleInRow = 0;
  samples.forEach(({ calls }, index) => {
    idleInRow = calls.length ? 0 : idleInRow + 1;
    if (idleInRow > longestLostIdle) before = [];
    if (!calls.length || isOnly(runtimeName, calls)) return void lost.push(index);
    if (isOnly(collectorName, calls)) return;
    const shared = lost.length ? sharedCallers(before, calls) : [];
    if (shared.length) for (const at of lost) filled[at] = { ...samples[at], calls: shared };
    before = calls;
    lost = [];
  });
  return filled;
}

/** The outer calls that two stacks have in common. */
export function sharedCallers(a: readonly Site[], b: readonly Site[]): readonly Site[] {
  const differs = (call: Site, i: number) => {
    const other = b[b.length - a.length + i] as Site | undefined;
    return call.url !== other?.url || call.name !== other.name || String(call.start) !== String(other.start);
  };
  const from = a.findLastIndex(differs) + 1;
  return from ? a.slice(from) : a;
}

function isOnly(name: string, calls: readonly Site[]): boolean {
  return calls.length === 1 && calls[0].name === name;
}
