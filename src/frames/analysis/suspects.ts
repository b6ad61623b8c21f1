import type { Site, Stack } from '../../../sdk/src/protocol/messages';

/** A function that held a frame. */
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
  /** Innermost first. Libraries are left out between functions of the game's own. */
  callers: Site[];
  kind?: Stack['kind'];
}

const minSamples = 3;
const libraryPattern =
  /^$|^(node|bun|ext|internal|wasm|chrome-extension):|[\\/](node_modules|\.vite|\.cargo)[\\/]/;

export function isLibrary(site: Site): boolean {
  return libraryPattern.test(site.url);
}

export function functionName(site: Site): string {
  return site.name || '(anonymous)';
}

/** The same for every line of one function. */
export function functionKey(site: Site): string {
  return `${site.url}\n${site.name || site.start?.[0] || site.line}`;
}

/** Whether the stacks say enough to name a cause. One that was timed, rather than sampled, can do so alone. */
export function areEnough(stacks: readonly Stack[], lostMs: number): boolean {
  const samples = sum(stacks.map((stack) => stack.samples));
  const timedMs = sum(stacks.map((stack) => (stack.kind ? stack.duration : 0)));
  return samples >= minSamples || (timedMs > 0 && timedMs >= lostMs / 2);
}

/**
 * Gives each stack to the innermost function of the game's own, since that is the line a developer can
 * change. Own code comes first, and then the greater share.
 */
export function suspectsOf(stacks: readonly Stack[]): Suspect[] {
  const totalMs = sum(stacks.map((stack) => stack.duration));
  const byFunction = new Map<string, Suspect>();
  for (const { calls, duration, kind } of stacks.toSorted((a, b) => b.duration - a.duration)) {
    const ownDepth = calls.findIndex((call) => !isLibrary(call));
    const depth = Math.max(ownDepth, 0);
    // Where the runtime happened to be when it came back says nothing of what held it.
    const site = ownDepth < 0 && kind === 'blocked' ? undefined : namedAt(calls, depth);
    const key = site ? functionKey(site) : '';
    const suspect = byFunction.get(key) ?? {
      site,
      durationMs: 0,
      share: 0,
      library: ownDepth < 0,
      inside: depth > 0 ? functionName(calls[depth - 1]) : undefined,
      callers: site ? calls.slice(depth + 1).filter((call) => ownDepth < 0 || !isLibrary(call)) : [],
      kind,
    };
    suspect.durationMs += duration;
    suspect.share = totalMs ? suspect.durationMs / totalMs : 0;
    byFunction.set(key, suspect);
  }
  return [...byFunction.values()].sort((a, b) => +a.library - +b.library || b.durationMs - a.durationMs);
}

/** A callback written in place, as for `sort` or `map`, goes by the name of the function that it is written in. */
function namedAt(calls: readonly Site[], depth: number): Site | undefined {
  const site = calls.at(depth);
  const start = site?.start;
  if (!site || site.name || !start) return site;
  const callerDepth = calls.findIndex((call, i) => i > depth && !isLibrary(call));
  const isWrittenThere =
    callerDepth > 0 &&
    calls[callerDepth].url === site.url &&
    Math.abs(calls[callerDepth].line - start[0]) <= 1;
  return isWrittenThere ? { ...site, name: namedAt(calls, callerDepth)?.name ?? '' } : site;
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The line of a stack that is worth showing: the game's own, if there is one. */
export function stuckAt(calls: readonly Site[]): Site | undefined {
  return namedAt(
    calls,
    Math.max(
      calls.findIndex((call) => !isLibrary(call)),
      0,
    ),
  );
}
