/** The cause of a hitch, and the table of causes. */
import { hitchFactor } from '../../../protocol/limits';
import type { Site } from '../../../protocol/messages';
import { formatBytes, formatMs, plural } from '../format';
import { functionKey, functionName } from '../functions';
import type { FrameRecord } from '../history/frameRecord';
import type { History } from '../history/history';
import { type Breakdown, breakdownOf, type SpanTotal } from './breakdown';
import { type Culprit, culpritOf, excessOf, grownParts, plainCulprit } from './culprit';
import { gpuLagFrames } from './facts';
import { heapFallsAt, heapFallShare, seesCollections } from './heap';
import type { Part } from './parts';

export interface Cause {
  kind:
    | 'function'
    | 'zone'
    | 'code'
    | 'gc'
    | 'browser'
    | 'layout'
    | 'shader'
    | 'upload'
    | 'gpu'
    | 'wait'
    | 'system'
    | 'idle';
  label: string;
  /** The label without the amounts of one hitch, if it has any. */
  subject?: string;
  site?: Site;
  /** The zone that grew, where one did. */
  zone?: string;
  /** Set for a collection that is known only from a fall of the heap. */
  isGuess?: boolean;
}

/** What made a frame late: in the words of the table of causes, and in full. */
export interface Blame {
  /** Absent where the evidence does not say. */
  cause?: Cause;
  culprit?: Culprit;
  /** Another part that grew so much that it would have made a hitch by itself. */
  second?: Blame;
}

/** A part is the cause only if it grew by this share of the time lost. Under vsync, a little can cost a whole refresh. */
const minExcessShare = 0.1;

/** A fall of the heap means something if fewer of the usual frames than this have one. */
const maxUsualFallShare = 0.25;

const browserLabels: Record<string, string> = {
  style: 'Style',
  layout: 'Layout',
  paint: 'Painting',
  decoding: 'Decoding an image',
};

/** How much longer than usual a frame took. */
export function lostMs(frame: FrameRecord): number {
  return Math.max(frame.durationMs - frame.usual.durationMs, 0);
}

/** What made a frame longer than `usual` ones. */
export function blameOf(history: History, index: number, usual: Breakdown | undefined): Blame {
  const frame = breakdownOf(history, [index]);
  const excess = excessOf(frame.account, usual?.account);
  const lost = frame.frameMs - (usual?.frameMs ?? 0);
  const [greatest = 'idle', next] = grownParts(excess);
  const part: Part = excess[greatest] >= minExcessShare * lost ? greatest : 'idle';
  if (!(excess[part] >= minExcessShare * lost)) return {};
  const partMs = Math.min(excess[part], lost);
  const sent = part === 'gpu' ? graphicsAwaitedAt(history, index) : undefined;
  const culprit = culpritOf(sent ? 'graphics' : part, partMs, sent ?? frame, usual);
  if (usual && isLikelyGarbage(history, index, culprit, usual)) {
    const cause = { kind: 'gc', label: 'Garbage collection (likely)', isGuess: true } as const;
    return { cause, culprit: plainCulprit('garbage', culprit.partMs) };
  }
  const blame = { cause: causeFrom(culprit), culprit };
  const isHitchAlone =
    usual && next && next !== 'unknown' && excess[next] > (hitchFactor - 1) * usual.frameMs;
  if (!isHitchAlone || part === 'idle') return blame;
  const second = culpritOf(next, excess[next], frame, usual);
  return { ...blame, second: { cause: causeFrom(second), culprit: second } };
}

/** A driver finishes a shader or an upload on the GPU. This is the recent frame that sent one, and that the GPU outlasted. */
function graphicsAwaitedAt(history: History, index: number): Breakdown | undefined {
  const { timeline } = history;
  for (let at = index - 1; at >= index - gpuLagFrames && timeline.has(at); at--) {
    const frameMs = timeline.durationAt(at);
    if ((timeline.gpuAt(at) ?? 0) > frameMs && timeline.measureAt('graphics', at) > frameMs / 2)
      return breakdownOf(history, [at]);
  }
  return undefined;
}

/** A collection that nobody timed lengthens whatever happened to be running, and leaves the heap smaller. */
function isLikelyGarbage(history: History, index: number, culprit: Culprit, usual: Breakdown): boolean {
  const { part, suspect, zone } = culprit;
  // A function that does not usually run may well make garbage, but its own work is the likelier cause.
  const isNew = suspect ? suspect.usualMs === 0 : zone !== undefined && !usual.zones.has(zone);
  if ((part !== 'code' && part !== 'unknown') || isNew || seesCollections(history, index)) return false;
  return heapFallsAt(history, index) && heapFallShare(history, usual.indexes) < maxUsualFallShare;
}

export function causeFrom(culprit: Culprit): Cause | undefined {
  const { part, site, zone, zoneSite, timed } = culprit;
  const placed = { site: site ?? zoneSite, zone };
  const name = site ? functionName(site) : zone === undefined ? undefined : `${zone} (zone)`;
  switch (part) {
    case 'code':
      return {
        ...placed,
        kind: site ? 'function' : name ? 'zone' : 'code',
        label: name ?? "The game's code",
      };
    case 'wait':
      return { ...placed, kind: 'wait', label: name ? `Waiting in ${name}` : 'Waiting' };
    case 'garbage':
      return { kind: 'gc', label: 'Garbage collection' };
    case 'system':
      return { kind: 'system', label: 'Held up by the system' };
    case 'idle':
      return { kind: 'idle', label: 'Waiting for the display or a cap' };
    case 'unknown':
      return undefined;
    default:
      return { ...placed, ...timedCause(part, timed.at(0)) };
  }
}

/** How the longest timed work of a part is listed. */
export function timedCause(
  part: Part,
  work: SpanTotal | undefined,
): Pick<Cause, 'kind' | 'label' | 'subject'> {
  const { kind, name } = work?.subject ?? {};
  const { ms = 0, amount = 0 } = work ?? {};
  if (kind === 'shader') {
    const shaders = amount >= 1 ? plural(Math.round(amount), 'shader') : 'shaders';
    return {
      kind,
      label: `Compiling ${shaders}, ${ms < 10 ? formatMs(ms) : Math.round(ms)} ms`,
      subject: kind,
    };
  }
  if (kind === 'upload') {
    const label = `Uploading ${amount ? `${formatBytes(amount)} of ` : ''}${name ?? 'data'}`;
    return { kind, label, subject: `${kind} ${name}` };
  }
  if (kind === 'layout') return { kind, label: 'Forced layout' };
  if (part === 'gpu') return { kind: 'gpu', label: name ? `Waiting for ${name}` : 'GPU' };
  if (part === 'graphics') return { kind: 'upload', label: 'Graphics calls' };
  return {
    kind: 'browser',
    label: Object.hasOwn(browserLabels, name ?? '') ? browserLabels[name ?? ''] : 'Layout and painting',
  };
}

/** The same for hitches that a developer would put down to one thing. */
export function causeKey(cause: Cause | undefined): string {
  const what = `${cause?.kind}\n${cause?.subject ?? cause?.label}`;
  if (!cause?.site || cause.kind === 'zone') return what;
  return cause.kind === 'function' ? functionKey(cause.site) : `${functionKey(cause.site)}\n${what}`;
}
