import type { Site } from '../../../sdk/src/protocol/messages';
import type { FrameRecord, Hitch } from '../history/hitchLog';
import { type PackedZones, unpackZones } from '../history/pageZones';
import type { Range } from '../range';
import type { Session } from '../history/session';
import { areEnough, functionKey, functionName, suspectsOf } from './suspects';
import { selfTimes } from './zones';

export interface Cause {
  kind: 'function' | 'zone' | 'gc' | 'idle';
  label: string;
  site?: Site;
}

export interface CauseGroup {
  /** The same in another run of the same game. */
  key: string;
  label: string;
  /** That of the worst hitch. Absent for the hitches whose cause is not known. */
  cause?: Cause;
  hitches: number;
  lostMs: number;
  worstIndex: number;
  worstMs: number;
}

/** The game's own code is named ahead of a library or a wait, unless it held less than this share. */
const minOwnShare = 0.25;

/** How much longer than usual a frame took. */
export function lostMs(frame: FrameRecord): number {
  return Math.max(frame.durationMs - frame.usual.durationMs, 0);
}

/** What made a frame late, or undefined where the evidence does not say. */
export function causeOf(frame: FrameRecord): Cause | undefined {
  const lost = lostMs(frame);
  if (frame.gcMs > 0 && frame.gcMs >= lost / 2) return { kind: 'gc', label: 'Garbage collection' };
  if (areEnough(frame.stacks, lost)) {
    const suspects = suspectsOf(frame.stacks);
    const { site } =
      suspects[0].share >= minOwnShare ? suspects[0] : suspects.reduce((a, b) => (b.share > a.share ? b : a));
    if (site) return { kind: 'function', label: functionName(site), site };
    return slowZone(frame, lost) ?? { kind: 'idle', label: 'Outside JavaScript' };
  }
  return slowZone(frame, lost);
}

/** The zone whose own time grew by at least half of what the frame lost. */
function slowZone(frame: FrameRecord, lost: number): Cause | undefined {
  if (!frame.zones) return undefined;
  const selfMs = (zones?: PackedZones) => selfTimes(unpackZones(zones));
  const usual = selfMs(frame.usual.zones);
  const [label, grewMs] = [...selfMs(frame.zones)]
    .map(([name, ms]) => [name, ms - (usual.get(name) ?? 0)] as const)
    .reduce((a, b) => (b[1] > a[1] ? b : a));
  return grewMs >= lost / 2 ? { kind: 'zone', label: `${label} (zone)` } : undefined;
}

function causeKey(cause: Cause | undefined): string {
  return cause?.site ? functionKey(cause.site) : `${cause?.kind}\n${cause?.label}`;
}

/** Worst first, by the time lost. */
export function groupByCause(hitches: readonly Hitch[]): CauseGroup[] {
  const groups = new Map<string, CauseGroup>();
  for (const hitch of hitches.toSorted((a, b) => b.durationMs - a.durationMs)) {
    const { cause, index, durationMs } = hitch;
    const key = causeKey(cause);
    const label = cause?.label ?? 'Cause unknown';
    const group = groups.get(key) ?? {
      key,
      label,
      cause,
      hitches: 0,
      lostMs: 0,
      worstIndex: index,
      worstMs: durationMs,
    };
    group.hitches++;
    group.lostMs += lostMs(hitch);
    groups.set(key, group);
  }
  return [...groups.values()].sort((a, b) => b.lostMs - a.lostMs);
}

export function causeGroupsOf(session: Session, range: Range): CauseGroup[] {
  return groupByCause(session.hitches.in(range));
}
