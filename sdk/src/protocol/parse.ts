import * as limits from './limits';
import type { Control, Frame, FrameDetail, GameMessage, Hello, Notice, Site, Stack, Zone } from './messages';
import { barePair } from './barePair';
import { isControlValue } from './values';

/** A line that is not a valid message. `reason` completes the phrase "skipped because …". */
export class BadLine {
  constructor(readonly reason: string) {}
}

type Fields = Record<string, unknown>;

const notJson = new BadLine('the line is not JSON');
const notMessage = new BadLine('the line is neither a frame nor a message');
const badFrame = new BadLine('a frame needs two finite numbers, neither of them negative');
const badFields = new BadLine('a message lacks a field, or has one of the wrong type');

const units = ['ns', 'us', 'ms', 's'] as const;
const pauseReasons = ['debugger', 'disconnected', 'clock'] as const;
const controlKinds = ['number', 'boolean', 'text', 'color', 'choice', 'action'] as const;

/**
 * Rebuilds a game's line from its known fields alone, each within its limit, so that nothing later has to
 * doubt it. Gives undefined for a type that this version does not know. Never throws.
 */
export function parseGameLine(line: string): GameMessage | BadLine | undefined {
  const pair = barePair(line);
  if (pair) return pair;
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

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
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
  warning: ({ message }) => isText(message) && { type: 'warning', message: text(message) },
  zone: (fields) => {
    const declared = site(fields.site);
    return isText(fields.name) && declared && { type: 'zone', name: name(fields.name), site: declared };
  },
  thread: (fields) => {
    const own = Array.isArray(fields.frame) && frame(fields.frame);
    return isText(fields.name) && own && { type: 'thread', name: name(fields.name), frame: own };
  },
  stacks: ({ when, stacks }) =>
    isTime(when) && { type: 'stacks', when, stacks: list(stacks, limits.maxStacksPerFrame, stack) },
  gc: ({ when, duration }) => isTime(when) && isTime(duration) && { type: 'gc', when, duration },
  freeze: ({ when, duration, calls }) =>
    isTime(when) &&
    isTime(duration) && { type: 'freeze', when, duration, calls: list(calls, limits.maxStackDepth, site) },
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
  };
}

function frame(items: unknown[]): Frame | undefined {
  const [when, duration, extra] = items;
  if (!isTime(when) || !isTime(duration)) return undefined;
  return isFields(extra) ? [when, duration, detail(extra)] : [when, duration];
}

function detail({ work, zones, zonesDropped, counters, overhead }: Fields): FrameDetail {
  const result: FrameDetail = {};
  if (isTime(work)) result.work = work;
  if (isTime(overhead)) result.overhead = overhead;
  if (Array.isArray(zones)) result.zones = list(zones, limits.maxZonesPerFrame, zone);
  const unread = Array.isArray(zones) ? zones.length - (result.zones?.length ?? 0) : 0;
  const lost = unread + (isCount(zonesDropped) ? zonesDropped : 0);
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

function site(value: unknown): Site | undefined {
  if (!isFields(value)) return undefined;
  const { url, line, column, start, offset, mapped } = value;
  const [startLine, startColumn] = Array.isArray(start) ? (start as unknown[]) : [];
  return {
    name: isText(value.name) ? name(value.name) : '',
    url: isText(url) ? text(url) : '',
    line: isCount(line) ? line : 0,
    column: isCount(column) ? column : 0,
    ...(isCount(startLine) && isCount(startColumn) && { start: [startLine, startColumn] }),
    ...(isCount(offset) && { offset }),
    ...(mapped === true && { mapped }),
  };
}

function stack(value: unknown): Stack | undefined {
  if (!isFields(value) || !isTime(value.duration)) return undefined;
  const { duration, samples, calls, kind } = value;
  return {
    duration,
    samples: isCount(samples) ? samples : 1,
    calls: list(calls, limits.maxStackDepth, site),
    ...((kind === 'blocked' || kind === 'entry') && { kind }),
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

function list<Item>(value: unknown, limit: number, read: (item: unknown) => Item | undefined): Item[] {
  if (!Array.isArray(value)) return [];
  return value
    .slice(0, limit)
    .map(read)
    .filter((item) => item !== undefined);
}

function isNumber(value: unknown): value is number {
  return Number.isFinite(value);
}

function isTime(value: unknown): value is number {
  return typeof value === 'number' && value >= 0 && value <= 2 ** 64;
}

function isCount(value: unknown): value is number {
  return isTime(value) && Number.isSafeInteger(value);
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}

function name(value: string): string {
  return cut(value, limits.maxNameLength);
}

function text(value: string): string {
  return cut(value, limits.maxTextLength);
}

function clipped<Value>(value: Value): Value | string {
  return isText(value) ? text(value) : value;
}

function cut(value: string, length: number): string {
  // A bare slice would keep the whole of a huge string alive; joining makes a copy.
  return value.length <= length ? value : [...value.slice(0, length)].join('');
}
