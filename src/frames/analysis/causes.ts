import type { Site } from '../../../sdk/src/protocol/messages';
import type { FrameRecord } from '../history/frameRecord';
import { type PackedZones, unpackZones } from '../history/pageZones';
import { isBusy } from './slow';
import { areEnough, functionKey, functionName, suspectsOf } from './suspects';
import { selfTimes } from './zones';

export interface Cause {
  kind: 'function' | 'zone' | 'gc' | 'gpu' | 'idle';
  label: string;
  site?: Site;
}

/** Some hitches that have one cause. */
export interface CauseTally {
  /** Absent where it is not known. */
  cause?: Cause;
  hitches: number;
  lostMs: number;
  worstIndex: number;
  worstMs: number;
}

/** All the hitches of one function, zone or kind. Its `cause` is that of the worst. */
export interface CauseGroup extends CauseTally {
  /** The same in another run of the same game. */
  key: string;
  label: string;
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
    return slowGpu(frame, lost) ?? slowZone(frame, lost) ?? { kind: 'idle', label: 'Outside JavaScript' };
  }
  return slowGpu(frame, lost) ?? slowZone(frame, lost);
}

/** The GPU, if it was busy for most of the frame, and its time grew by at least half of what the frame lost. */
function slowGpu({ gpuMs, durationMs, usual }: FrameRecord, lost: number): Cause | undefined {
  if (gpuMs === undefined || !isBusy(gpuMs, durationMs)) return undefined;
  return gpuMs - (usual.gpuMs ?? 0) >= lost / 2 ? { kind: 'gpu', label: 'GPU' } : undefined;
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

export function tallyOf(hitch: FrameRecord, cause: Cause | undefined): CauseTally {
  return { cause, hitches: 1, lostMs: lostMs(hitch), worstIndex: hitch.index, worstMs: hitch.durationMs };
}

/** Worst first, by the time lost. */
export function groupByCause(tallies: readonly CauseTally[]): CauseGroup[] {
  const groups = new Map<string, CauseGroup>();
  for (const tally of tallies.toSorted((a, b) => b.worstMs - a.worstMs)) {
    const key = causeKey(tally.cause);
    const label = tally.cause?.label ?? 'Cause unknown';
    const group = groups.get(key) ?? { ...tally, key, label, hitches: 0, lostMs: 0 };
    group.hitches += tally.hitches;
    group.lostMs += tally.lostMs;
    groups.set(key, group);
  }
  return [...groups.values()].sort((a, b) => b.lostMs - a.lostMs);
}
