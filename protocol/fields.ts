/** Reads values whose type and size are only a peer's word. */
import { maxNameLength, maxTextLength } from './limits';

export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function list<Item>(value: unknown, limit: number, read: (item: unknown) => Item | undefined): Item[] {
  if (!Array.isArray(value)) return [];
  return value
    .slice(0, limit)
    .map(read)
    .filter((item) => item !== undefined);
}

export function isNumber(value: unknown): value is number {
  return Number.isFinite(value);
}

export function isTime(value: unknown): value is number {
  return typeof value === 'number' && value >= 0 && value <= 2 ** 64;
}

export function isCount(value: unknown): value is number {
  return isTime(value) && Number.isSafeInteger(value);
}

export function isText(value: unknown): value is string {
  return typeof value === 'string';
}

export function name(value: string): string {
  return cut(value, maxNameLength);
}

export function text(value: string): string {
  return cut(value, maxTextLength);
}

export function clipped<Value>(value: Value): Value | string {
  return isText(value) ? text(value) : value;
}

function cut(value: string, length: number): string {
  // A bare slice would keep the whole of a huge string alive; joining makes a copy.
  return value.length <= length ? value : [...value.slice(0, length)].join('');
}
