import type { Session } from '../frames/session/session';
import { onThread } from '../frames/format';
import type { Timeline } from '../frames/history/timeline';
import type { Range } from '../frames/range';
import { type CounterRow, maxPlottedCounters, type ViewRequest } from './messages';

export interface CounterSource {
  id: string;
  label: string;
  name: string;
  track: Timeline;
  plotted: boolean;
}

/** The counters of the runs in `scope`, on every thread. */
export function countersOf(session: Session, request: ViewRequest, scope: Range): CounterSource[] {
  const choices = new Map(request.plotted);
  const tracks = [[undefined, session.timeline] as const, ...session.threads];
  const isNewestRun = session.runAt(scope.fromMs) === session.runs.at(-1);
  const namesOf = (track: Timeline) =>
    isNewestRun ? [...track.counterValues.keys()] : namesIn(track, scope);
  let plottedCount = 0;
  return tracks
    .flatMap(([thread, track]) => namesOf(track).map((name) => ({ thread, track, name })))
    .map(({ thread, track, name }, i) => {
      const id = JSON.stringify([thread, name]);
      const plotted =
        (choices.get(id) ?? i < (request.spareLanes ?? 0)) && ++plottedCount <= maxPlottedCounters;
      return { id, label: onThread(name, thread), name, track, plotted };
    });
}

function namesIn(track: Timeline, range: Range): string[] {
  const names = new Set<string>();
  track.eachPage(track.spanOf(range), (page, from, to) => {
    for (const [name, counter] of page.counters) {
      if (names.has(name)) continue;
      const extent = { min: Infinity, max: -Infinity };
      counter.widen(extent, from, to);
      if (extent.min <= extent.max) names.add(name);
    }
  });
  return [...names];
}

export function counterRow({ id, label, name, track, plotted }: CounterSource, range: Range): CounterRow {
  const extent = { min: Infinity, max: -Infinity };
  const span = track.spanOf(range);
  track.eachPage(span, (page, from, to) => page.counters.get(name)?.widen(extent, from, to));
  if (extent.min > extent.max) return { id, label, plotted };
  return { id, label, plotted, ...extent, latest: new Map(track.countersAt(span[1] - 1)).get(name) };
}
