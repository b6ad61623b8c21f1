import type { Unit } from '../../../sdk/src/protocol/messages';
import { toMs } from '../../frames/units';
import { CaptureError, excerpt } from '../error';
import { endToEnd } from '../reader';
import { isFrameTime, Series } from '../series';
import { keyOf, type Columns } from '../table/columns';
import { typical, type Table, type TableFormat } from '../table/format';
import type { Row } from '../table/rows';

const unitWords: [Unit, RegExp][] = [
  ['ms', /^(ms|msecs?|millis|milliseconds?)$/],
  ['us', /^(us|usecs?|micros|microseconds?)$/],
  ['ns', /^(ns|nsecs?|nanos|nanoseconds?)$/],
  ['s', /^(s|secs?|seconds?)$/],
];

/** The names of a frame-time column, the surest first. What follows the name must be a unit, or nothing. */
const names = [
  /^frame(?:time|duration|interval|delta)(?:s(?!ec))?(?:in)?(.*)$/,
  /^frame(.+)$/,
  /^(ms|us|ns)(?:perframe|frametime|frame)$/,
  /^(?:deltatime|delta|dt|duration|interval)(?:in)?(.*)$/,
  /^(ms)$/,
];

/** Any table with a column of frame times. */
export const plainTable: TableFormat = {
  recognises: (columns) => frameTimeColumn(columns) !== undefined,
  open(table, options) {
    const { column, unit: named } = frameTimeColumn(table.columns)!;
    const valueOf = table.numbers(column);
    const unitRow = table.sample.slice(0, 1).find((row) => unitOf(keyOf(row[column] ?? '')));
    const stated = options.durationUnit ?? named ?? (unitRow && unitOf(keyOf(unitRow[column])));
    const unit = stated ?? believableUnit(typical(table, valueOf));
    checkNoUnitInCells(table, column, valueOf);
    const guess =
      `The column ${excerpt(table.columns.names[column])} names no unit, so it was read as ${unit}. ` +
      'Put the unit in its name, or pass --duration-unit.';

    const frameTimesMs = new Series();
    return {
      read(row) {
        const frameMs = toMs(valueOf(row), unit);
        if (!isFrameTime(frameMs)) return unitRow !== undefined && row[column] === unitRow[column];
        frameTimesMs.push(frameMs);
        return true;
      },
      finish: () => ({
        format: 'Table',
        messages: endToEnd(table.fileName, frameTimesMs),
        warnings: stated || frameTimesMs.length === 0 ? [] : [guess],
      }),
    };
  },
};

function frameTimeColumn(columns: Columns): { column: number; unit?: Unit } | undefined {
  for (const name of names) {
    for (const [column, key] of columns.keys.entries()) {
      const suffix = name.exec(key)?.[1];
      // "Frames" is a count, not "frame" in seconds.
      if (suffix === undefined || key === 'frames') continue;
      // By its key alone, "Frame time (s)" would be "Frame times".
      const unit =
        unitOf(suffix) ?? (/[^\p{L}]s\W*$/iu.test(columns.names[column]) && !suffix ? 's' : undefined);
      if (unit || suffix === '') return { column, unit };
    }
  }
  return undefined;
}

function unitOf(word: string): Unit | undefined {
  return unitWords.find(([, words]) => words.test(word))?.[0];
}

/** The one unit that puts the median frame between 2.5 and 2,500 FPS. */
function believableUnit(median: number): Unit {
  if (median < 0.4) return 's';
  if (median >= 400_000) return 'ns';
  return median >= 400 ? 'us' : 'ms';
}

function checkNoUnitInCells(table: Table, column: number, valueOf: (row: Row) => number): void {
  const withUnit = table.sample.find((row) => /\d\s?[mµμun]?s$/i.test(row[column]?.trim() ?? ''));
  if (!withUnit || typical(table, valueOf)) return;
  throw new CaptureError(
    `The frame times have a unit in each cell, as in ${excerpt(withUnit[column])}. ` +
      'Leave only the numbers, and put the unit in the name of the column.',
  );
}
