import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Frame, GameMessage, Hello, Unit } from '../../protocol/messages';
import { type Figures, figuresOf } from '../../src/frames/analysis/figures';
import type { UnitOverrides } from '../../src/frames/stream/plainUnits';
import { Session } from '../../src/frames/session/session';
import type { HistoryOptions } from '../../src/frames/history/history';
import { StreamReader } from '../../src/frames/stream/streamReader';
import { nsPer } from '../../src/frames/units';

export const seed = 20_240_607;

export function hello(fields: Partial<Hello> = {}): Hello {
  return { type: 'hello', protocol: 1, name: 'game', unit: 'ms', ...fields };
}

/** Laid end to end. */
export function frames(durations: readonly number[], when = 0): Frame[] {
  return durations.map((duration) => {
    const frame: Frame = [when, duration];
    when += duration;
    return frame;
  });
}

export function repeat<Item>(count: number, item: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => item(index));
}

export function sessionFrom(messages: Iterable<GameMessage>, options?: HistoryOptions): Session {
  const session = new Session(options);
  for (const message of messages) session.apply(message);
  return session;
}

export function allFigures(session: Session): Figures {
  return figuresOf(session.timeline, session.all);
}

export function textOf(messages: readonly unknown[]): string {
  return messages.map((item) => (typeof item === 'string' ? item : JSON.stringify(item)) + '\n').join('');
}

export function readerInto(session: Session, overrides?: UnitOverrides): StreamReader {
  return new StreamReader(
    {
      onMessage: (message) => session.apply(message),
      onSkip: (reason) => session.warnings.skipped(reason),
      onUnsupported: (explanation) => session.warnings.note(explanation),
    },
    overrides,
  );
}

export function assertNear(actual: number, expected: number, tolerance: number, what = 'it'): void {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} is ${actual}, not ${expected} ± ${tolerance}`);
}

export interface PlainLine {
  text: string;
  /** When the game would send it. */
  sentMs: number;
}

export interface PlainFormat {
  whenUnit: Unit;
  durationUnit: Unit;
  /** The clock's reading at the first frame, in ns. */
  epochNs?: bigint;
  tickMs?: number;
  workMs?: (index: number) => number;
  stampAtEnd?: boolean;
  /** Writes fractions of the unit, where the format asks for whole numbers. */
  fractional?: boolean;
}

export function plainLines(frameTimesMs: readonly number[], format: PlainFormat): PlainLine[] {
  const { whenUnit, durationUnit, epochNs = 0n, tickMs, workMs, stampAtEnd, fractional } = format;
  return frames(frameTimesMs).map(([startMs, frameMs], index) => {
    const durationMs = workMs?.(index) ?? frameMs;
    const stampMs = startMs + (stampAtEnd ? durationMs : 0);
    const whenNs = epochNs + BigInt(Math.round(1e6 * (tickMs ? stampMs - (stampMs % tickMs) : stampMs)));
    const when = fractional ? Number(whenNs) / nsPer[whenUnit] : whenNs / BigInt(nsPer[whenUnit]);
    const duration = (durationMs * 1e6) / nsPer[durationUnit];
    const isWhole = !fractional && nsPer[durationUnit] < nsPer.ms;
    return { text: `[${when},${isWhole ? Math.round(duration) : duration}]\n`, sentMs: startMs + durationMs };
  });
}

const realCapture = resolve(
  import.meta.dirname,
  '../../../shared/captures/frameview/death-stranding-2021.csv',
);

export const withoutRealCapture =
  !existsSync(realCapture) && 'the real captures are not in ../shared/captures';

export function realFrameTimesMs(): number[] {
  const [header, ...rows] = readFileSync(realCapture, 'utf8').trim().split(/\r?\n/);
  const column = header.split(',').indexOf('MsBetweenPresents');
  return rows.map((row) => Number(row.split(',')[column]));
}

export function assertRealFigures(session: Session, what?: string): void {
  const { frames, averageFps, low1PercentFps, maxMs } = allFigures(session);
  const shown = [frames, averageFps.toFixed(1), low1PercentFps.toFixed(1), maxMs.toFixed(0)];
  assert.deepEqual(
    shown,
    [3204, '85.5', '9.2', '232'],
    `${what}: ${shown.join(' ')} ${session.warnings.list().join(' ')}`,
  );
}
