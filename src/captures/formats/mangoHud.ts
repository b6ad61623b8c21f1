import type { GameMessage } from '../../../sdk/src/protocol/messages';
import { toMs } from '../../frames/units';
import { endToEnd, helloInMs, type Reading } from '../reader';
import { isFrameTime, Series } from '../series';
import { typical, type RowReader, type Table, type TableFormat } from '../table/format';
import type { Row } from '../table/rows';

/** `fps × frametime` is about a thousand in milliseconds and a million in microseconds. */
const microsecondsFromProduct = 30_000;

/** A log whose frame times cover less than this share of its clock has left frames out. */
const sampledBelowShare = 0.8;

export const mangoHud: TableFormat = {
  recognises: (columns) =>
    columns.has('fps', 'frametime') && (columns.has('cpuload') || columns.has('gpuload')),
  open: (table) => new MangoHudReader(table),
};

class MangoHudReader implements RowReader {
  private readonly frameTimeOf: (row: Row) => number;
  private readonly elapsedNsOf: (row: Row) => number;
  private readonly unitsPerMs: number;
  private readonly frameTimesMs = new Series();
  private readonly elapsedMs = new Series();
  private lastElapsedMs = NaN;
  private clockMs = 0;
  private coveredMs = 0;

  constructor(private readonly table: Table) {
    const fpsOf = table.numbers(table.columns.find('fps'));
    this.frameTimeOf = table.numbers(table.columns.find('frametime'));
    this.elapsedNsOf = table.numbers(table.columns.find('elapsed'));
    const product = typical(table, (row) => fpsOf(row) * this.frameTimeOf(row));
    const inMicroseconds = product
      ? product > microsecondsFromProduct
      : typical(table, this.frameTimeOf) > 1000;
    this.unitsPerMs = inMicroseconds ? 1000 : 1;
  }

  read(row: Row): boolean {
    const frameMs = this.frameTimeOf(row) / this.unitsPerMs;
    if (!isFrameTime(frameMs)) return false;
    const elapsedMs = toMs(this.elapsedNsOf(row), 'ns');
    const stepMs = elapsedMs - this.lastElapsedMs;
    // A clock that is missing or steps back must not put frames out of order.
    this.clockMs += isFrameTime(stepMs) ? stepMs : frameMs;
    this.coveredMs += frameMs;
    this.lastElapsedMs = elapsedMs;
    this.frameTimesMs.push(frameMs);
    this.elapsedMs.push(this.clockMs);
    return true;
  }

  finish(): Reading {
    const share = this.coveredMs / this.clockMs;
    if (!(share < sampledBelowShare)) {
      return { format: 'MangoHud', messages: endToEnd(this.table.fileName, this.frameTimesMs), warnings: [] };
    }
    const warning =
      `The log is sampled: its frames cover ${Math.round(100 * share)}% of the run, so hitches between ` +
      'samples are missing. Set log_interval=0 in MangoHud to log every frame.';
    return { format: 'MangoHud', messages: this.samples(), warnings: [warning] };
  }

  private *samples(): Generator<GameMessage> {
    yield helloInMs(this.table.fileName);
    let endMs = 0;
    for (let index = 0; index < this.frameTimesMs.length; index++) {
      const frameMs = this.frameTimesMs.at(index);
      const whenMs = Math.max(endMs, this.elapsedMs.at(index) - frameMs);
      yield [whenMs, frameMs];
      endMs = whenMs + frameMs;
    }
  }
}
