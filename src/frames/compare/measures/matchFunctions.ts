/** Within one build a function is known by its file and where it starts. Between builds, lines and files move. */
import type { Site } from '../../../../protocol/messages';
import { functionKey } from '../../functions';
import { helloOf, type RunFrames } from '../side';
import { portablePath } from './portablePath';

/** One function of one run. */
interface Seen {
  name: string;
  file: string;
  line: number;
  column: number;
  /** The same for its twins in the other runs. */
  id?: number;
}

/** Namesakes in one file are twins only if they lie within this many lines of where their neighbours moved to. */
const maxLinesOff = 40;

/** Numbers the functions of `sites`, so that one function has one number in all the runs. */
export function matchFunctions(
  runs: readonly RunFrames[],
  sites: Iterable<{ run: number; site: Site }>,
): (run: number, site: Site) => number | undefined {
  const roots = runs.map((run) => helloOf(run).root);
  const byKey = runs.map(() => new Map<string, Seen>());
  const bySite = runs.map(() => new Map<Site, Seen>());
  for (const { run, site } of sites) {
    if (bySite[run].has(site)) continue;
    const [line, column] = site.start ?? [site.line, site.column];
    const key = functionKey(site);
    const seen = byKey[run].get(key) ?? {
      name: site.name,
      file: portablePath(site.url, roots[run]),
      line,
      column,
    };
    byKey[run].set(key, seen);
    bySite[run].set(site, seen);
  }
  /** Each function as it was last seen, by its number. */
  const known: Seen[] = [];
  for (const functions of byKey.map((run) => [...run.values()])) {
    match(known, functions);
    for (const seen of functions) known[(seen.id ??= known.length)] = seen;
  }
  return (run, site) => bySite[run].get(site)?.id;
}

/** Gives each of `later` the number of its twin in `earlier`, where it has one. */
function match(earlier: readonly Seen[], later: readonly Seen[]): void {
  const taken = new Set<Seen>();
  const moves = new Map<string, { line: number; by: number }[]>();
  const join = (old: Seen, seen: Seen) => {
    seen.id = old.id;
    taken.add(old);
  };
  const unmatchedBy = (keyOf: (seen: Seen) => string) => {
    const groups = new Map<string, [Seen[], Seen[]]>();
    [earlier.filter((old) => !taken.has(old)), later.filter(({ id }) => id === undefined)].forEach(
      (all, side) => {
        for (const seen of all) {
          const group = groups.get(keyOf(seen)) ?? [[], []];
          groups.set(keyOf(seen), group);
          group[side].push(seen);
        }
      },
    );
    return [...groups.values()];
  };
  const inOneFile = ({ file, name }: Seen) => `${file}\n${name}`;
  const areAlone = ([olds, news]: [Seen[], Seen[]]) =>
    olds.length === 1 && news.length === 1 && !!olds[0].name;

  for (const [[old], [seen]] of unmatchedBy(inOneFile).filter(areAlone)) {
    join(old, seen);
    const inFile = moves.get(old.file) ?? [];
    moves.set(old.file, inFile);
    inFile.push({ line: old.line, by: seen.line - old.line });
  }
  // Methods of one name, and functions with none, are told apart by their places.
  for (const [olds, news] of unmatchedBy(inOneFile)) {
    const pairs = olds.flatMap((old) => {
      const expected = likelyLines(old, moves.get(old.file) ?? [], olds, news);
      return news
        .map((seen) => ({ old, seen, off: Math.min(...expected.map((line) => Math.abs(seen.line - line))) }))
        .filter(({ off }) => off <= maxLinesOff);
    });
    const columnsOff = ({ old, seen }: (typeof pairs)[number]) => Math.abs(old.column - seen.column);
    for (const { old, seen } of pairs.sort((a, b) => a.off - b.off || columnsOff(a) - columnsOff(b)))
      if (!taken.has(old) && seen.id === undefined) join(old, seen);
  }
  // A function may move to another file, and a bundler may give its file a new name in each build.
  for (const [[old], [seen]] of unmatchedBy(({ name }) => name).filter(areAlone)) join(old, seen);
}

/**
 * Where a function may start in the later build: it has moved as far as the matched function above it, or the one
 * below it. In a file with no such function, namesakes that are as many as before have kept their order.
 */
function likelyLines(old: Seen, moves: { line: number; by: number }[], olds: Seen[], news: Seen[]): number[] {
  const neighbours = [
    moves.filter(({ line }) => line <= old.line).sort((a, b) => b.line - a.line),
    moves.filter(({ line }) => line > old.line).sort((a, b) => a.line - b.line),
  ].flatMap((side) => side.slice(0, 1).map(({ by }) => old.line + by));
  if (neighbours.length > 0) return neighbours;
  if (olds.length !== news.length || news.some(({ line }) => line === old.line)) return [old.line];
  const rank = olds.filter(({ line }) => line < old.line).length;
  return [news.map(({ line }) => line).sort((a, b) => a - b)[rank]];
}
