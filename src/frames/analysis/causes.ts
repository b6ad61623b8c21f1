import { hitchFactor } from '../../../protocol/limits';
import type { Site, Stall } from '../../../protocol/messages';
import type { FrameRecord } from '../history/frameRecord';
import { type PackedZones, unpackZones } from '../history/pageZones';
import { isBusy } from './slow';
import { functionKey, functionName, outsideLabel } from '../functions';
import { stallCause } from './stalls';
import { areEnough, collectorMs, suspectsOf } from './suspects';
import { selfTimes } from './zones';

export interface Cause {
  kind: 'function' | 'zone' | 'gc' | 'idle' | Stall['kind'];
  label: string;
  /** The label without the amounts of one hitch, if it has any. */
  subject?: string;
  site?: Site;
  /** The zone that grew, where one did. */
  zone?: string;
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

/** The time that the runtime reported, or else that the samples show. */
export function collectionMs(frame: FrameRecord): number {
  return Math.max(frame.gcMs, collectorMs(frame.stacks));
}

/** What made a frame late, or undefined where the evidence does not say. */
export function causeOf(frame: FrameRecord): Cause | undefined {
  const lost = lostMs(frame);
  const stalled = stallCause(frame.stalls ?? [], lost);
  // A process that stands still in a collection would make that seem long.
  if (stalled?.kind === 'system') return ownHitch(frame, lost) ?? stalled;
  if (collectionMs(frame) > 0 && collectionMs(frame) >= lost / 2)
    return { kind: 'gc', label: 'Garbage collection' };
  if (stalled) return stalled;
  const zone = slowZone(frame, lost);
  const inZone = zone === undefined ? undefined : ({ kind: 'zone', label: `${zone} (zone)`, zone } as const);
  if (!areEnough(frame.stacks, lost)) return slowGpu(frame, lost) ?? inZone;
  const suspects = suspectsOf(frame.stacks);
  const { site } =
    suspects[0].share >= minOwnShare ? suspects[0] : suspects.reduce((a, b) => (b.share > a.share ? b : a));
  // An address that could not be resolved shows that code ran, but not which.
  if (site?.address !== undefined) return inZone;
  if (site) return { kind: 'function', label: functionName(site), site, ...(inZone && { zone }) };
  return grownGpu(frame, lost) ?? inZone ?? { kind: 'idle', label: outsideLabel };
}

/** The game's function, if the frame would have been a hitch for it even had the system not held the game up. */
function ownHitch(frame: FrameRecord, lost: number): Cause | undefined {
  if (!areEnough(frame.stacks, lost)) return undefined;
  const [{ site, share }] = suspectsOf(frame.stacks);
  const isHitch = share >= minOwnShare && share * lost > hitchFactor * frame.usual.durationMs;
  return site && isHitch ? { kind: 'function', label: functionName(site), site } : undefined;
}

/** With no samples to clear the game's code, the GPU must also have been busy for most of the frame. */
function slowGpu(frame: FrameRecord, lost: number): Cause | undefined {
  return isBusy(frame.gpuMs ?? NaN, frame.durationMs) ? grownGpu(frame, lost) : undefined;
}

/** The GPU, if its time grew by at least half of what the frame lost. */
function grownGpu({ gpuMs = NaN, usual }: FrameRecord, lost: number): Cause | undefined {
  return gpuMs - (usual.gpuMs ?? 0) >= lost / 2 ? { kind: 'gpu', label: 'GPU' } : undefined;
}

/** The zone whose own time grew by at least half of what the frame lost. */
function slowZone(frame: FrameRecord, lost: number): string | undefined {
  if (!frame.zones) return undefined;
  const selfMs = (zones?: PackedZones) => selfTimes(unpackZones(zones));
  const usual = selfMs(frame.usual.zones);
  const [label, grewMs] = [...selfMs(frame.zones)]
    .map(([name, ms]) => [name, ms - (usual.get(name) ?? 0)] as const)
    .reduce((a, b) => (b[1] > a[1] ? b : a));
  return grewMs >= lost / 2 ? label : undefined;
}

/** The same for hitches that a developer would put down to one thing. */
export function causeKey(cause: Cause | undefined): string {
  const what = `${cause?.kind}\n${cause?.subject ?? cause?.label}`;
  if (!cause?.site) return what;
  return cause.kind === 'function' ? functionKey(cause.site) : `${functionKey(cause.site)}\n${what}`;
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
  for (const group of [...groups.values()]) {
    const twin = group.cause?.kind === 'zone' && groups.get(functionOfZone(group.cause.zone, tallies) ?? '');
    if (!twin) continue;
    twin.hitches += group.hitches;
    twin.lostMs += group.lostMs;
    if (group.worstMs > twin.worstMs) [twin.worstIndex, twin.worstMs] = [group.worstIndex, group.worstMs];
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
