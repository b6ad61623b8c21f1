import { advice } from '../../frames/advice';
import type { Unit } from '../../../protocol/messages';
import { median } from '../../frames/search';
import { clockWarnings } from '../../frames/stream/clockWarnings';
import { sources } from '../../frames/stream/sources';
import { toMs } from '../../frames/units';
import { CaptureError, excerpt } from '../error';
import { Feed } from '../feed';
import type { ReadResult, ReadOptions, Sink } from '../reader';
import { isFrameTime } from '../series';
import { type ClockColumn, findClock, hasClockName } from '../table/clock';
import { keyOf, type ColumnNames } from '../table/columns';
import { type RowReader, typical, type CaptureTable, type TableFormat, type ValueOf } from '../table/format';
import type { Row } from '../table/rows';
import { columnsNamed, type NamedColumn, unitOf } from '../table/units';
import { checkBelievable } from './believable';

/** The names of a frame-time column, the surest first. What follows the name must be a unit, or nothing. */
const names = [
  /^frame(?:time|duration|interval|delta)(?:s(?!ec))?(?:in)?(.*)$/,
  /^frame(.+)$/,
  /^(ms|us|ns)(?:perframe|frametime|frame)$/,
  /^(?:deltatime|delta|dt)(?:in)?(.*)$/,
  /^(?:duration|interval)(?:in)?(.*)$/,
  /^(ms)$/,
];

/** From here on, a name could be that of anything that takes time. */
const firstVagueName = 4;

const fpsKeys = ['fps', 'framerate', 'framespersecond'];
const counterKeys = ['frame', 'frames', 'framenumber', 'frameno', 'frameindex', 'frameid', 'framecount'];

/** Any table with a column of frame times, or with a clock and a frame rate; or a bare column of numbers. */
export const plainTable: TableFormat = {
  recognises: (columns) =>
    !!frameTimeColumn(columns) || (columns.find(...fpsKeys) >= 0 && hasClockName(columns)),
  open: (table, options, sink) => new PlainTableReader(table, options, sink),
};

export function frameTimeColumn(columns: ColumnNames): NamedColumn | undefined {
  return columnsNamed(columns, names).at(0);
}

class PlainTableReader implements RowReader {
  readonly summedColumn: number;
  private readonly feed: Feed;
  private readonly clock?: ClockColumn;
  private readonly counterOf: ValueOf;
  private frameMsOf: ValueOf;
  private unitCell?: string;
  private guess?: string;
  private readonly keepsZeros: boolean;
  private readonly countsFrames: boolean;
  private lastCount = NaN;

  constructor(table: CaptureTable, options: ReadOptions, sink: Sink) {
    const { columns, firstRows } = table;
    const named = columns.keys.length > 0 ? frameTimeColumn(columns) : { column: 0, rank: Infinity };
    const fpsColumn = columns.find(...fpsKeys);
    const fpsOf = table.numbers(fpsColumn);
    const byFps: ValueOf = (row) => 1000 / fpsOf(row);
    this.summedColumn = named?.column ?? fpsColumn;
    this.frameMsOf = named ? this.frameTimes(table, named, options.durationUnit) : byFps;
    this.clock = findClock(table, typical(table, this.frameMsOf), options.whenUnit);
    this.counterOf = table.numbers(columns.find(...counterKeys));
    const stride = median(
      firstRows.slice(1).map((row, index) => this.counterOf(row) - this.counterOf(firstRows[index])),
    );
    this.countsFrames = stride === 1;
    checkBelievable(table, {
      column: this.summedColumn,
      frameMsOf: this.frameMsOf,
      isVague: !options.durationUnit && !!named && named.rank >= firstVagueName,
      hasUnit: !this.guess,
      isOrdered: !!this.clock || stride > 0,
    });

    const frameMs = typical(table, this.frameMsOf);
    const stepMs = this.clock?.usualStepMs ?? NaN;
    const isSlow = stepMs >= sources.table.polledFromMs && stepMs > 1.5 * frameMs;
    // A logger's frame time may be the latest or the worst since its last row, but its FPS covers them all.
    if (isSlow && typical(table, fpsOf) > 0) [this.frameMsOf, this.guess] = [byFps, undefined];
    this.keepsZeros =
      firstRows.filter((row) => this.frameMsOf(row) === 0).length > Math.max(firstRows.length / 5, 2);
    this.feed = new Feed(table.fileName, sources.table, sink);
    if (this.guess) this.feed.warn(this.guess);
    // A counter may also step by more than one because it counts something else, and then the clock agrees.
    const skipsFrames = stride > 1 && !(stepMs < 1.5 * frameMs);
    if (skipsFrames || (!named && !(Math.abs(stepMs / frameMs - 1) < 0.1)))
      this.feed.declare(clockWarnings.polled);
  }

  read(row: Row): boolean {
    const frameMs = this.frameMsOf(row);
    if (!isFrameTime(frameMs) && !(frameMs === 0 && this.keepsZeros)) return false;
    const count = this.counterOf(row);
    if (this.countsFrames && count - this.lastCount > 1) {
      this.feed.say({ type: 'pause' });
      this.feed.warn(
        'The frame numbers jump, so rows are missing. Their time is a gap, and is in no figure.',
      );
    }
    this.lastCount = count;
    this.feed.frame(this.clock?.msOf(row) ?? NaN, frameMs);
    return true;
  }

  readOther(row: Row): boolean {
    return this.unitCell !== undefined && row[this.summedColumn] === this.unitCell;
  }

  skip(): void {
    this.lastCount = NaN;
    this.feed.skip();
  }

  finish(): ReadResult {
    this.feed.end();
    return { format: 'Table', warnings: [] };
  }

  private frameTimes(table: CaptureTable, { column, unit: named }: NamedColumn, given?: Unit): ValueOf {
    const valueOf = table.numbers(column);
    const cell = table.firstRows.at(0)?.[column] ?? '';
    const below = unitOf(keyOf(cell));
    if (below) this.unitCell = cell;
    const stated = given ?? named ?? below;
    const unit = stated ?? believableUnit(typical(table, valueOf));
    checkNoUnitInCells(table, column, valueOf);
    const name = table.columns.names.at(column);
    if (!stated) {
      this.guess = name
        ? `The column ${excerpt(name)} names no unit, so it was read as ${unit}. Put the unit in its name, ${advice('orGiveUnit')}`
        : `The file has no header, so each line was read as a frame time in ${unit}. ${advice('giveUnit')} if that is wrong.`;
    }
    return (row) => toMs(valueOf(row), unit);
  }
}

/** The one unit that puts the median frame between 2.5 and 2,500 FPS. */
function believableUnit(median: number): Unit {
  if (median < 0.4) return 's';
  if (median >= 400_000) return 'ns';
  return median >= 400 ? 'us' : 'ms';
}

function checkNoUnitInCells(table: CaptureTable, column: number, valueOf: ValueOf): void {
  const withUnit = table.firstRows.find((row) => /\d\s?[mµμun]?s$/i.test(row[column]?.trim() ?? ''));
  if (!withUnit || typical(table, valueOf)) return;
  throw new CaptureError(
    `The frame times have a unit in each cell, as in ${excerpt(withUnit[column])}. ` +
      'Leave only the numbers, and put the unit in the name of the column.',
  );
}
