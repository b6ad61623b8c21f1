import { bare, kinds, type Present, zerosAreGenerated } from '../presents/present';
import { PresentTargets } from '../presents/surfaces';
import type { ReadResult, ReadOptions, Sink } from '../reader';
import { isFrameTime } from '../series';
import type { RowReader, CaptureTable, TableFormat, ValueOf } from '../table/format';
import type { Row } from '../table/rows';
import { presentClock } from './presentMonClock';

/** The values of `FrameType` that do not name a way of generating frames. */
const renderedType = /^\s*(application|notset|unknown|n\/?a|)\s*$/i;

/** PresentMon of every version, and the tools built on it: OCAT, FrameView and CapFrameX's CSV. */
export const presentMon: TableFormat = {
  recognises: (columns) =>
    columns.has('msbetweenpresents') ||
    (columns.has('application', 'processid') &&
      (columns.has('frametime') || columns.has('cpubusy', 'cpuwait') || columns.has('msbetweenappstart'))),
  open: (table, options, sink) => new PresentMonReader(table, options, sink),
};

class PresentMonReader implements RowReader {
  readonly columns: number[] = [];
  /** OCAT's hardware notes come after the frame's own cells, and may have unquoted commas. */
  readonly isRagged: boolean;
  private readonly surfaces: PresentTargets;
  private readonly text: Record<'application' | 'processId' | 'address' | 'frameType', number>;
  private readonly frameMsOf: ValueOf;
  private readonly clockMsOf?: ValueOf;
  private readonly displayMsOf?: ValueOf;
  private readonly droppedOf?: ValueOf;
  private readonly untilShownMsOf?: ValueOf;
  private readonly gpuMsOf?: ValueOf;
  private readonly cpuMsOf?: ValueOf;
  private readonly hasUnnamedGenerated: boolean;
  private lastProcessId = '0';

  constructor(
    private readonly table: CaptureTable,
    options: ReadOptions,
    sink: Sink,
  ) {
    const { columns, firstRows } = table;
    this.isRagged = columns.has('motherboard');
    this.surfaces = new PresentTargets(table.fileName, options, sink);
    this.text = {
      application: this.use('application'),
      processId: this.use('processid'),
      address: this.use('swapchainaddress'),
      frameType: this.use('frametype'),
    };
    this.frameMsOf =
      this.numbers('msbetweenpresents', 'frametime', 'msbetweenappstart') ?? this.busyAndWaiting();
    const { application, processId, address } = this.text;
    const clock = presentClock(table, this.frameMsOf, [application, processId, address]);
    if (clock) this.columns.push(clock.column);
    this.clockMsOf = clock?.msOf;
    this.displayMsOf = this.numbers('msbetweendisplaychange', 'displayedtime', 'msdisplayedtime');
    this.droppedOf = this.numbers('dropped');
    this.untilShownMsOf = this.droppedOf ? undefined : this.numbers('msuntildisplayed');
    // GPUTime also holds the time that the GPU spent waiting for the frame's commands.
    this.gpuMsOf = this.numbers('msgpubusy', 'gpubusy', 'msgpuactive', 'gpuactive');
    // CPUBusy goes on while the game waits for the GPU, so it means something only beside that.
    this.cpuMsOf = this.gpuMsOf && this.numbers('mscpubusy', 'cpubusy', 'cpuactive');
    this.hasUnnamedGenerated = zerosAreGenerated(firstRows.map(this.frameMsOf));
  }

  read(row: Row): boolean {
    const { application, processId, address } = this.text;
    const present = bare(this.clockMsOf?.(row) ?? NaN, this.frameMsOf(row));
    if (this.displayMsOf) present.displayMs = this.displayMsOf(row);
    if (this.isGenerated(row, present)) {
      present.kind = kinds.generated;
      if (!isFrameTime(present.frameMs)) present.frameMs = 0;
    } else if (!isFrameTime(present.frameMs)) return false;
    // A spreadsheet's row of totals has no process.
    if (processId >= 0 && !this.isProcess(row[processId])) return false;
    present.shown = this.shownOf(row, present.displayMs);
    if (this.gpuMsOf) present.gpuMs = this.gpuMsOf(row);
    if (this.cpuMsOf) present.cpuMs = this.cpuMsOf(row);
    this.surfaces.add(cell(row, application), cell(row, processId), cell(row, address), present);
    return true;
  }

  finish(): ReadResult {
    return { ...this.surfaces.finish(), format: toolOf(this.table) };
  }

  private isProcess(id: string): boolean {
    if (id !== this.lastProcessId && !/^\s*\d/.test(id)) return false;
    this.lastProcessId = id;
    return true;
  }

  private isGenerated(row: Row, { frameMs, displayMs }: Present): boolean {
    const type = cell(row, this.text.frameType);
    if (type && type !== 'Application' && !renderedType.test(type))
      return /\p{L}/u.test(type) && !/^\s*frame.?type/i.test(type);
    return frameMs === 0 && (this.hasUnnamedGenerated || displayMs > 0);
  }

  /** The first frame shown has no earlier change of the screen to be timed from. */
  private shownOf(row: Row, displayMs: number): number {
    if (this.droppedOf) return 1 - Math.sign(Math.abs(this.droppedOf(row)));
    if (!this.displayMsOf && !this.untilShownMsOf) return NaN;
    return displayMs > 0 || (this.untilShownMsOf?.(row) ?? 0) > 0 ? 1 : 0;
  }

  private busyAndWaiting(): ValueOf {
    const [busyMsOf, waitMsOf] = ['cpubusy', 'cpuwait'].map((key) => this.table.numbers(this.use(key)));
    return (row) => busyMsOf(row) + waitMsOf(row);
  }

  private numbers(...keys: string[]): ValueOf | undefined {
    const column = this.use(...keys);
    return column < 0 ? undefined : this.table.numbers(column);
  }

  private use(...keys: string[]): number {
    const column = this.table.columns.find(...keys);
    this.columns.push(column);
    return column;
  }
}

function cell(row: Row, column: number): string {
  return column < 0 ? '' : (row[column] ?? '');
}

function toolOf({ columns, linesAbove }: CaptureTable): string {
  if (linesAbove.some((line) => /^"?\/\/\w[^=]*=/.test(line))) return 'CapFrameX';
  if (columns.has('gpu', 'cpu', 'resolution')) return 'FrameView';
  return columns.has('motherboard', 'os') ? 'OCAT' : 'PresentMon';
}
