import type { Site, Zone } from '../../../protocol/messages';
import type { History } from '../history/history';
import type { ZoneTallies } from '../history/pageZones';
import type { ZoneTally } from '../history/zoneTally';
import type { Range } from '../range';

export interface NestedZone {
  name: string;
  offsetMs: number;
  durationMs: number;
  /** Its duration less that of the zones inside it. */
  selfMs: number;
  depth: number;
}

/** A zone's total time per frame, over the frames in which it ran. */
export interface ZoneRow {
  name: string;
  /** Absent for the game's own thread. */
  thread?: string;
  site?: Site;
  frames: number;
  meanMs: number;
  p99Ms: number;
  worstMs: number;
}

/** Works out nesting from the times: a zone is inside the one that holds its middle, which rounding cannot upset. */
export function nest(zones: readonly Zone[]): NestedZone[] {
  const open: NestedZone[] = [];
  return zones
    .toSorted((a, b) => a[1] - b[1] || b[2] - a[2])
    .map(([name, offsetMs, durationMs]) => {
      const middleMs = offsetMs + durationMs / 2;
      let parent = open.at(-1);
      while (parent && middleMs >= parent.offsetMs + parent.durationMs) {
        open.pop();
        parent = open.at(-1);
      }
      if (parent) parent.selfMs = Math.max(parent.selfMs - durationMs, 0);
      const zone = { name, offsetMs, durationMs, selfMs: durationMs, depth: open.length };
      open.push(zone);
      return zone;
    });
}

export function selfTimes(zones: readonly Zone[]): Map<string, number> {
  const times = new Map<string, number>();
  for (const { name, selfMs } of nest(zones)) times.set(name, (times.get(name) ?? 0) + selfMs);
  return times;
}

/** The game's own thread first; within a thread, the costliest zone first. */
export function zoneTalliesOf(
  history: History,
  range: Range,
): { name: string; thread?: string; tally: ZoneTally }[] {
  return [[undefined, history.timeline] as const, ...history.threads].flatMap(([thread, timeline]) => {
    const tallies: ZoneTallies = new Map();
    timeline.eachPage(timeline.spanOf(range), (page, from, to) => page.zones?.tally(tallies, from, to));
    return [...tallies]
      .filter(([, tally]) => tally.frames > 0)
      .sort(([, a], [, b]) => b.sumMs - a.sumMs)
      .map(([name, tally]) => ({ name, thread, tally }));
  });
}

export function zoneRowsOf(history: History, range: Range): ZoneRow[] {
  return zoneTalliesOf(history, range).map(({ name, thread, tally: { frames, sumMs, p99Ms, worstMs } }) => {
    return {
      name,
      thread,
      site: history.zoneSites.get(name),
      frames,
      meanMs: sumMs / frames,
      p99Ms,
      worstMs,
    };
  });
}
