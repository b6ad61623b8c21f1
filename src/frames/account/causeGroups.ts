import { type Blame, causeKey } from './causes';

/** Some hitches that have one cause. */
export interface CauseTally extends Blame {
  hitches: number;
  /** How many times it happened. Hitches that follow each other closely are one event. */
  events: number;
  /** The time by which these frames were longer than usual. */
  lostMs: number;
  /** How much of that was over budget, and how much the cause itself took. */
  overMs: number;
  causeMs: number;
  worstIndex: number;
  worstMs: number;
}

/** All the hitches of one function, zone or kind. Its `cause` is that of the worst. */
export interface CauseGroup extends CauseTally {
  /** The same in another run of the same game. */
  key: string;
  label: string;
}

/** Adds `other` to `tally`, which keeps its cause. */
export function addTally(tally: CauseTally, other: CauseTally): void {
  for (const key of ['hitches', 'events', 'lostMs', 'overMs', 'causeMs'] as const) tally[key] += other[key];
  if (other.worstMs > tally.worstMs) [tally.worstIndex, tally.worstMs] = [other.worstIndex, other.worstMs];
}

/** Worst first, by the time lost. */
export function groupByCause(tallies: readonly CauseTally[]): CauseGroup[] {
  const groups = new Map<string, CauseGroup>();
  for (const tally of tallies.toSorted((a, b) => b.worstMs - a.worstMs)) {
    const key = causeKey(tally.cause);
    const group = groups.get(key);
    if (group) addTally(group, tally);
    else groups.set(key, { ...tally, key, label: tally.cause?.label ?? 'Cause unknown' });
  }
  for (const group of [...groups.values()]) {
    const twin = group.cause?.kind === 'zone' && groups.get(functionOfZone(group.cause.zone, tallies) ?? '');
    if (!twin) continue;
    addTally(twin, group);
    groups.delete(group.key);
  }
  return [...groups.values()].sort((a, b) => b.lostMs - a.lostMs);
}

/** The key of the function that has the zone's name, or else of the only one that samples have ever found in it. */
function functionOfZone(zone: string | undefined, tallies: readonly CauseTally[]): string | undefined {
  const sampled = tallies.flatMap(({ cause }) => (cause?.kind === 'function' ? [cause] : []));
  const namesake = sampled.find(({ label }) => label.toLowerCase() === zone?.toLowerCase());
  const keys = new Set(
    (namesake ? [namesake] : sampled.filter((cause) => cause.zone === zone)).map(causeKey),
  );
  return keys.size === 1 ? [...keys][0] : undefined;
}
