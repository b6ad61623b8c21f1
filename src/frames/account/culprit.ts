/** The one rule for blame: take away the usual, and the greatest rest is the culprit, whatever its kind. */
import type { Site } from '../../../protocol/messages';
import { functionKey, stuckAt } from '../functions';
import type { SpanSubject } from '../history/pageSpans';
import { addTo, type Breakdown, greatestOf, type SpanTotal, type StackTimes, sumOf } from './breakdown';
import { type Account, addAccount, type Part, parts } from './parts';
import { hottestOf, type Suspect, suspectsOf } from './suspects';

/** What took the time of one part of the account, as closely as the evidence says. Times are for one frame. */
export interface Culprit {
  part: Part;
  /** The part's time beyond the usual. */
  partMs: number;
  /** How much of that is down to the function, zone or timed work below. All of it, if none is named. */
  ms: number;
  site?: Site;
  /** What the samples say of the function at `site`. */
  suspect?: Suspect;
  /** A function under it that takes much of the time by itself. */
  hottest?: Suspect;
  zone?: string;
  /** Where that zone is declared, if the game has said. */
  zoneSite?: Site;
  /** Timed work of the part, the longest first. For the game's code, the callbacks that ran it. */
  timed: SpanTotal[];
}

/** A function is named if the samples found it in this share of its part, before they are scaled to the clocks. */
const minSampledShare = 0.15;
const minWaitShare = 0.3;

/** A zone or a callback is named if it holds this share of its part. */
const minTimedShare = 0.5;

/** A function under the one that is named is worth a word if it takes this share of that one's time. */
const minHottestShare = 0.25;

const spanKinds: Partial<Record<Part, SpanSubject['kind'][]>> = {
  code: ['callback'],
  browser: ['browser', 'layout'],
  graphics: ['shader', 'upload'],
  gpu: ['gpu'],
};

/** How much more time `frames` spend in each part than `usual` ones do. */
export function excessOf(frames: Account, usual: Account | undefined): Account {
  const excess = { ...frames };
  if (!usual) return excess;
  addAccount(excess, usual, -1);
  // A sleep is idleness in a frame that keeps the budget and a wait in one that does not, and is no longer for that.
  let vanishedMs = Math.max(-excess.idle, 0);
  for (const part of ['wait', 'unknown', 'gpu'] as const) {
    const movedMs = Math.min(Math.max(excess[part], 0), vanishedMs);
    excess[part] -= movedMs;
    vanishedMs -= movedMs;
  }
  return excess;
}

/** The parts that grew, the greatest first. Idleness is left out, since it only fills the time to a refresh. */
export function grownParts(excess: Account): Part[] {
  return parts.filter((part) => part !== 'idle' && excess[part] > 0).sort((a, b) => excess[b] - excess[a]);
}

/** For a part of which nothing more is known. */
export function plainCulprit(part: Part, partMs: number): Culprit {
  return { part, partMs, ms: partMs, timed: [] };
}

export function culpritOf(part: Part, partMs: number, frames: Breakdown, usual?: Breakdown): Culprit {
  const timed = timedWorkOf(part, frames, usual);
  const plain = { part, partMs, ms: partMs, timed };
  if (part !== 'code' && part !== 'wait')
    return { ...plain, site: stuckAt(timed.at(0)?.subject.calls ?? []) };

  const [zone, zoneMs = 0] = greatestOf(less(frames.zones, usual?.zones)) ?? [];
  const inZone =
    zoneMs >= minTimedShare * partMs
      ? { zone, zoneSite: frames.zoneSites.get(zone ?? ''), ms: Math.min(zoneMs, partMs) }
      : undefined;
  const sampled = sampledCulprit(part, partMs, frames, usual);
  // Where V8 has put a function's time on its caller, a zone inside that caller says more.
  const isZoneCloser =
    sampled?.suspect.mayHideCallee && sampled.suspect.usualMs >= (usual?.zones.get(zone ?? '') ?? 0);
  if (sampled && !(inZone && isZoneCloser)) return { ...plain, ...inZone, ...sampled };
  if (inZone) return { ...plain, ...inZone };
  const callback = timed.find(({ ms, subject }) => ms >= minTimedShare * partMs && subject.calls);
  return callback
    ? { ...plain, ms: Math.min(callback.ms, partMs), site: callback.subject.calls?.[0] }
    : plain;
}

/** The samples of a part, scaled to its size by the clocks. Clocks outrank samples, which only share a part out. */
export function stacksOf(part: 'code' | 'wait', frames: Breakdown): StackTimes {
  const { running, waiting, account } = frames;
  if (part === 'wait') {
    // A sampler that cannot tell waiting from running shows a wait as more running than the clocks allow.
    // It shows the time with no core in that way too.
    const isHidden =
      sumOf(waiting) < account.wait / 2 && sumOf(running) - account.code - account.system > account.wait / 2;
    return isHidden ? running : waiting;
  }
  const sampledMs = sumOf(running);
  const scale = sampledMs < minSampledShare * account.code ? 1 : account.code / sampledMs;
  return new Map([...running].map(([calls, ms]) => [calls, scale * ms]));
}

function sampledCulprit(
  part: 'code' | 'wait',
  partMs: number,
  frames: Breakdown,
  usual?: Breakdown,
): (Pick<Culprit, 'ms' | 'site' | 'hottest'> & { suspect: Suspect }) | undefined {
  const times = stacksOf(part, frames);
  const usualTimes = usual && (times === frames.running ? usual.running : stacksOf(part, usual));
  const [suspect] = suspectsOf(times, usualTimes, 1) as (Suspect | undefined)[];
  // An address that could not be resolved shows that code ran, but not which.
  if (!suspect || (suspect.site.address !== undefined && !suspect.site.name && !suspect.library))
    return undefined;
  const rawMs =
    part === 'code' ? (suspect.durationMs * sumOf(frames.running)) / sumOf(times) : suspect.durationMs;
  const isFew = rawMs * frames.indexes.length < frames.minSampledMs;
  // Many frames together give a true picture even of code that is spread thin. A wait is where most of it is, or nowhere.
  const minShare = part === 'wait' ? minWaitShare : frames.indexes.length === 1 ? minSampledShare : 0;
  if (isFew || rawMs < minShare * partMs) return undefined;
  const hottest = part === 'code' && suspect.callees.length > 0 ? hottestOf(times, usualTimes) : undefined;
  const isUnder = hottest?.callers.some((caller) => functionKey(caller) === functionKey(suspect.site));
  return {
    suspect,
    site: suspect.site,
    ms: Math.min(suspect.durationMs, partMs),
    hottest:
      hottest && isUnder && hottest.durationMs >= minHottestShare * suspect.durationMs ? hottest : undefined,
  };
}

/** Spans of one kind and name are taken together, and have the calls of the longest. Callbacks stay apart. */
function timedWorkOf(part: Part, frames: Breakdown, usual?: Breakdown): SpanTotal[] {
  const totals = new Map<string, SpanTotal>();
  const grown = [...frames.spans.values()]
    .filter(({ subject }) => spanKinds[part]?.includes(subject.kind))
    .map((span) => ({ ...span, ms: span.ms - (usual?.spans.get(span.subject.key)?.ms ?? 0) }));
  for (const { subject, ms, amount } of grown.sort((a, b) => b.ms - a.ms)) {
    const key = subject.kind === 'callback' ? subject.key : `${subject.kind} ${subject.name}`;
    const total = totals.get(key) ?? { subject, ms: 0, amount: 0 };
    totals.set(key, { ...total, ms: total.ms + ms, amount: total.amount + amount });
  }
  return [...totals.values()].filter(({ ms }) => ms > 0).sort((a, b) => b.ms - a.ms);
}

function less<Key>(times: Map<Key, number>, usual: Map<Key, number> | undefined): Map<Key, number> {
  const rest = new Map(times);
  for (const [key, ms] of usual ?? []) addTo(rest, key, -ms);
  return rest;
}
