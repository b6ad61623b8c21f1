/** Hitches as the chart and the Hitches tab show them. Those of a lasting slow-down are shown as that one event. */
import { hitchFactor } from '../../protocol/limits';
import { groupByCause } from '../frames/account/causeGroups';
import { causeKey } from '../frames/account/causes';
import { slowDownsIn } from '../frames/account/slowDowns';
import type { FrameRecord } from '../frames/history/frameRecord';
import type { Range } from '../frames/range';
import type { Session } from '../frames/session/session';
import { briefOf, briefOfRecord, frameView } from './frameView';
import type { FrameBrief, HitchesView, SlowDownView, Summary } from './messages';

/** Where there are more, the worst are listed. */
export const maxListedHitches = 300;
export const maxListedCauses = 20;

export function chartEventsIn(session: Session, range: Range): Pick<Summary, 'peaks' | 'slowDowns'> {
  const { timeline, causes } = session;
  // A hitch that began before the view may still reach into it.
  const first = Math.max(timeline.indexAt(range.fromMs), timeline.firstIndex);
  const fromMs = timeline.has(first) ? Math.min(timeline.startAt(first), range.fromMs) : range.fromMs;
  const { worst, slowDowns } = eventsIn(session, { ...range, fromMs });
  const peaks = worst.map((hitch) => {
    const { kind, label } = causes.of(hitch) ?? {};
    return { startMs: hitch.startMs, durationMs: hitch.durationMs, kind, label };
  });
  return { peaks, slowDowns };
}

export function hitchesTabOf(session: Session, scope: Range, frameIndex: number | undefined): HitchesView {
  const { worst, slowDowns } = eventsIn(session, scope);
  const groups = groupByCause(session.causes.in(scope)).slice(0, maxListedCauses);
  return {
    groups: groups.map((group) => ({ ...group, worst: briefOf(session, group.worstIndex) })),
    frame: frameView(session, frameIndex ?? worst.at(0)?.index ?? slowDowns.at(0)?.typical.index),
    hitches: worst.map((hitch) => briefOfRecord(session, hitch)),
    slowDowns,
  };
}

/** The longest first, of each sort. */
function eventsIn(session: Session, range: Range): { worst: FrameRecord[]; slowDowns: SlowDownView[] } {
  const absorbed = new Set<FrameRecord>();
  const slowDowns = slowDownsIn(session, range)
    .sort((a, b) => b.frames * b.meanMs - a.frames * a.meanMs)
    .slice(0, maxListedHitches)
    .map((slowDown) => {
      const ownHitchMs = hitchFactor * slowDown.meanMs;
      const hitches = session.hitches
        .in(slowDown)
        .filter(({ startMs, durationMs }) => startMs < slowDown.toMs && durationMs <= ownHitchMs);
      for (const hitch of hitches) absorbed.add(hitch);
      const typical = typicalOf(session, hitches);
      return typical && { ...slowDown, hitches: hitches.length, ownHitchMs, typical };
    });
  const single = session.hitches.in(range).filter((hitch) => !absorbed.has(hitch));
  return {
    worst: single.sort((a, b) => b.durationMs - a.durationMs).slice(0, maxListedHitches),
    slowDowns: slowDowns.filter((slowDown) => slowDown !== undefined),
  };
}

/** The middle one of the hitches that have the commonest cause. */
function typicalOf(session: Session, hitches: FrameRecord[]): FrameBrief | undefined {
  const byCause = new Map<string, FrameRecord[]>();
  for (const hitch of hitches) {
    const key = causeKey(session.causes.of(hitch));
    const alike = byCause.get(key) ?? [];
    byCause.set(key, alike);
    alike.push(hitch);
  }
  const commonest = [...byCause.values()].sort((a, b) => b.length - a.length).at(0);
  return commonest && briefOfRecord(session, commonest[commonest.length >> 1]);
}
