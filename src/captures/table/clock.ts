/** Finds and reads a table's column of timestamps. */
import type { Unit } from '../../../protocol/messages';
import { median } from '../../frames/search';
import { closestUnit, toMs } from '../../frames/units';
import type { ColumnNames } from './columns';
import type { CaptureTable, ValueOf } from './format';
import { columnsNamed } from './units';

const names = [
  /^(?:wall|real|unix|epoch|abs|absolute|total|elapsed|run|up|start|end|present|date|cumulative)?(?:clock)?(?:timestamp|timesince(?:startup|start)|timeelapsed|time)(?:in)?(.*)$/,
  /^(?:framestart(?:time)?|elapsed|wallclock|clock|start|when|now|date|ts|t)(?:in)?(.*)$/,
  /^(secs?|seconds?)$/,
];

/** `13:05:09.25` or `1:05 PM`, after any date; or `05:09.2`, to which a spreadsheet cuts the first. */
const timeOfDay = /(\d{1,2}):(\d\d)(?::(\d\d))?([.,]\d+)?\s*([ap]m)?/i;

const dayMs = 86_400_000;

/** Windows' performance counter and .NET's times, as a rule. */
export const ticksPerMs = 10_000;

/** Units are 1000 apart, so this takes steps of half a frame to 500 frames in the right one. */
const believableStepFrames = 16;

/** Gives ms from any start, or NaN. It must be given the rows in order. */
export type ClockOf = ValueOf;

export function hasClockName(columns: ColumnNames): boolean {
  return columnsNamed(columns, names).length > 0;
}

export function hasTimesOfDay(table: CaptureTable, column: number): boolean {
  return table.firstRows.some((row) => timeOfDay.test(row[column] ?? ''));
}

/** Dates are written in too many ways to be trusted, so the day is counted from where the time wraps. */
export function timesOfDay(column: number): ClockOf {
  let [daysMs, lastMs] = [0, 0];
  return (row) => {
    const match = timeOfDay.exec(row[column] ?? '');
    if (!match) return NaN;
    const [, first, second, third, fraction, half] = match as (string | undefined)[];
    const [hours, minutes, seconds] = (
      fraction && !third ? [0, first, second] : [first, second, third ?? 0]
    ).map(Number);
    const hour = half ? (hours % 12) + (/p/i.test(half) ? 12 : 0) : hours;
    const ms = 1000 * (3600 * hour + 60 * minutes + seconds + Number(`0.${fraction?.slice(1) ?? 0}`));
    if (ms < lastMs - dayMs / 2) daysMs += dayMs;
    lastMs = ms;
    return daysMs + ms;
  };
}

export interface ClockColumn {
  msOf: ClockOf;
  usualStepMs: number;
}

/** The first column that is named like a clock and runs like one. `frameMs` tells a unit that is not named. */
export function findClock(table: CaptureTable, frameMs: number, givenUnit?: Unit): ClockColumn | undefined {
  for (const { column, unit } of columnsNamed(table.columns, names)) {
    const isOfDay = hasTimesOfDay(table, column);
    const valueOf = table.numbers(column);
    const step = usualStep(table.firstRows.map(isOfDay ? timesOfDay(column) : valueOf));
    if (step === undefined) continue;
    if (isOfDay) return { msOf: timesOfDay(column), usualStepMs: step };
    const inMs = scaleOf(givenUnit ?? unit, step, frameMs);
    return { msOf: (row) => inMs(valueOf(row)), usualStepMs: inMs(step) };
  }
  return undefined;
}

function scaleOf(named: Unit | undefined, step: number, frameMs: number): (time: number) => number {
  if (!named && Math.abs(step / frameMs / ticksPerMs - 1) < 0.03) return (time) => time / ticksPerMs;
  const unit = named ?? (step > 0 && frameMs > 0 ? closestUnit(step, believableStepFrames * frameMs) : 's');
  return (time) => toMs(time, unit);
}

/** Undefined unless the values hardly ever fall. A clock may stand still, but then from zero. */
function usualStep(firstRows: number[]): number | undefined {
  const values = firstRows.filter((value) => !Number.isNaN(value));
  const steps = values.slice(1).map((value, index) => value - values[index]);
  const forward = steps.filter((step) => step > 0);
  const falls = steps.filter((step) => step < 0).length;
  if (steps.length === 0 || values.length < firstRows.length / 2 || falls > steps.length / 10)
    return undefined;
  if (forward.length > 0) return (median(forward) * forward.length) / (steps.length - falls);
  return values[0] === 0 || values[0] > 1e6 ? 0 : undefined;
}
