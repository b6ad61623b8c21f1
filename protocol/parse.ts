import * as limits from './limits';
import type { Control, Frame, FrameDetail, GameMessage, Hello, Notice, Stack, Zone } from './messages';
import {
  clipped,
  type Fields,
  isCount,
  isFields,
  isNumber,
  isText,
  isTime,
  list,
  name,
  text,
} from './fields';
import { calls, profile, site } from './parseSites';
import { spans, usage } from './parseTimes';
import { longestStacks } from './stacks';
import { isControlValue } from './values';

export { isFields };

/** A line that is not a valid message. `reason` completes the phrase "skipped because …". */
export class BadLine {
  constructor(readonly reason: string) {}
}

const notJson = new BadLine('the line is not JSON');
const notMessage = new BadLine('the line is neither a frame nor a message');
const badFrame = new BadLine('a frame needs two finite numbers, neither of them negative');
const badFields = new BadLine('a message lacks a field, or has one of the wrong type');

const units = ['ns', 'us', 'ms', 's'] as const;
const pauseReasons = ['debugger', 'profiler', 'sleep', 'idle', 'disconnected', 'clock'] as const;
const stallKinds = ['shader', 'upload', 'gpu', 'layout', 'system'] as const;
const controlKinds = ['number', 'boolean', 'text', 'color', 'choice', 'action'] as const;

/**
 * Rebuilds a game's line from its known fields alone, each within its limit, so that nothing later has to
 * doubt it. Gives undefined for a type that this version does not know. Never throws.
 */
export function parseGameLine(line: string): GameMessage | BadLine | undefined {
  // A failed JSON.parse is slow, so a flood of plain text is turned away before it.
  if (line[0] !== '[' && line[0] !== '{') return notMessage;
  const value = parseJson(line);
  if (Array.isArray(value)) return frame(value) ?? badFrame;
  if (!isFields(value)) return notJson;
  if (typeof value.type !== 'string') return notMessage;
  if (!Object.hasOwn(notices, value.type)) return undefined;
  return notices[value.type as Notice['type']](value) || badFields;
}

/** The notice on a line, if it holds a valid one. */
export function parseNotice(line: string): Notice | undefined {
  const message = parseGameLine(line);
  return message instanceof BadLine || Array.isArray(message) ? undefined : message;
}

export function parseJson(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

const notices: Record<Notice['type'], (fields: Fields) => Notice | false | undefined> = {
  hello,
  mark: ({ when, label }) => isTime(when) && isText(label) && { type: 'mark', when, label: name(label) },
  dropped: ({ frames, thread }) =>
    isCount(frames) && { type: 'dropped', frames, ...(isText(thread) && { thread: name(thread) }) },
  pause: (fields) => {
    const reason = pauseReasons.find((known) => known === fields.reason);
    return { type: 'pause', ...(reason && { reason }) };
  },
  warning: ({ message, code, timing }) =>
    isText(message) && {
      type: 'warning',
      message: text(message),
      ...(isText(code) && { code: name(code) }),
      ...((timing === 'sampled' || timing === 'broken') && { timing }),
    },
  zone: (fields) => {
    const declared = site(fields.site);
    return isText(fields.name) && declared && { type: 'zone', name: name(fields.name), site: declared };
  },
  thread: (fields) => {
    const own = Array.isArray(fields.frame) && frame(fields.frame);
    return isText(fields.name) && own && { type: 'thread', name: name(fields.name), frame: own };
  },
  stacks: ({ when, stacks }) =>
    isTime(when) && { type: 'stacks', when, stacks: longestStacks(list(stacks, Infinity, stack)) },
  gc: ({ when, duration }) => isTime(when) && isTime(duration) && { type: 'gc', when, duration },
  gpu: ({ when, duration }) => isTime(when) && isTime(duration) && { type: 'gpu', when, duration },
  stall,
  profile,
  usage,
  spans,
  unavailable: ({ what, reason }) =>
    (what === 'samples' || what === 'gpu') &&
    isText(reason) && { type: 'unavailable', what, reason: text(reason) },
  freeze: (fields) => {
    const { when, duration } = fields;
    return isTime(when) && isTime(duration) && { type: 'freeze', when, duration, calls: calls(fields.calls) };
  },
  controls: ({ controls }) =>
    Array.isArray(controls) && { type: 'controls', controls: list(controls, limits.maxControls, control) },
  value: (fields) =>
    isText(fields.name) &&
    isControlValue(fields.value) && {
      type: 'value',
      name: name(fields.name),
      value: clipped(fields.value),
      ...(isTime(fields.when) && { when: fields.when }),
      ...(isTime(fields.since) && { since: fields.since }),
    },
  error: (fields) =>
    isText(fields.message) && {
      type: 'error',
      ...(isText(fields.name) && { name: name(fields.name) }),
      message: text(fields.message),
    },
};

function hello(fields: Fields): Hello | undefined {
  const { protocol, targetFps, startedAt, root, sampling } = fields;
  const unit = units.find((known) => known === (fields.unit ?? 'ns'));
  // A later protocol may have other units, and its hello must still get through to be named in the error.
  if (!isCount(protocol) || (!unit && protocol <= 1)) return undefined;
  return {
    type: 'hello',
    protocol,
    name: (isText(fields.name) && name(fields.name)) || 'game',
    unit: unit ?? 'ns',
    ...(isTime(targetFps) && targetFps >= 0.001 && { targetFps }),
    ...(isTime(startedAt) && { startedAt }),
    ...(isText(root) && { root: text(root) }),
    ...(typeof sampling === 'boolean' && { sampling }),
    ...(fields.allocations === true && { allocations: true }),
    ...(fields.checked === true && { checked: true }),
  };
}

function frame(items: unknown[]): Frame | undefined {
  const [when, duration, extra] = items;
  if (!isTime(when) || !isTime(duration)) return undefined;
  return isFields(extra) ? [when, duration, detail(extra)] : [when, duration];
}

function detail({ work, zones, zonesDropped, counters, overhead, gpu, displayed }: Fields): FrameDetail {
  const result: FrameDetail = {};
  if (isTime(work)) result.work = work;
  if (isTime(overhead)) result.overhead = overhead;
  if (isTime(gpu)) result.gpu = gpu;
  if (isCount(displayed)) result.displayed = displayed;
  if (Array.isArray(zones)) result.zones = list(zones, limits.maxZonesPerFrame, zone);
  const unread = Array.isArray(zones) ? zones.length - (result.zones?.length ?? 0) : 0;
  const extraCounters = isFields(counters)
    ? Math.max(Object.keys(counters).length - limits.maxCounters, 0)
    : 0;
  const lost = unread + extraCounters + (isCount(zonesDropped) ? zonesDropped : 0);
  if (lost) result.zonesDropped = lost;
  if (isFields(counters)) {
    result.counters = Object.fromEntries(
      Object.entries(counters)
        .slice(0, limits.maxCounters)
        .flatMap(([key, value]) => (isNumber(value) ? [[name(key), value]] : [])),
    );
  }
  return result;
}

function zone(value: unknown): Zone | undefined {
  if (!Array.isArray(value)) return undefined;
  const [label, offset, duration] = value as unknown[];
  return isText(label) && isTime(offset) && isTime(duration) ? [name(label), offset, duration] : undefined;
}

function stack(value: unknown): Stack | undefined {
  if (!isFields(value) || !isTime(value.duration)) return undefined;
  const { duration, samples, kind } = value;
  return {
    duration,
    samples: isCount(samples) ? samples : 1,
    calls: calls(value.calls),
    ...((kind === 'blocked' || kind === 'entry') && { kind }),
  };
}

function stall(fields: Fields): Notice | undefined {
  const { when, duration, count, bytes } = fields;
  const kind = stallKinds.find((known) => known === fields.kind);
  if (!kind || !isTime(when) || !isTime(duration)) return undefined;
  return {
    type: 'stall',
    when,
    duration,
    kind,
    ...(isCount(count) && { count }),
    ...(isCount(bytes) && { bytes }),
    ...(isText(fields.name) && { name: name(fields.name) }),
    ...(Array.isArray(fields.calls) && { calls: calls(fields.calls) }),
  };
}

function control(fields: unknown): Control | undefined {
  if (!isFields(fields) || !isText(fields.name)) return undefined;
  const kind = controlKinds.find((known) => known === fields.kind);
  if (kind === 'action') return { name: name(fields.name), kind };
  const { value, min, max, step, choices } = fields;
  if (!kind || !isControlValue(value)) return undefined;
  return {
    name: name(fields.name),
    kind,
    value: clipped(value),
    ...(isControlValue(fields.default) && { default: clipped(fields.default) }),
    ...(isNumber(min) && { min }),
    ...(isNumber(max) && { max }),
    ...(isNumber(step) && step > 0 && { step }),
    ...(kind === 'choice' && {
      choices: list(choices, limits.maxChoices, (item) => (isControlValue(item) ? clipped(item) : undefined)),
    }),
  };
}
