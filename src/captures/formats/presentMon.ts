import { maxNameLength } from '../../../sdk/src/protocol/limits';
import { CaptureError, excerpt } from '../error';
import { maxStreams } from '../limits';
import { endToEnd, type Reading } from '../reader';
import { checkFrameCount, isFrameTime, Series } from '../series';
import type { RowReader, Table, TableFormat } from '../table/format';
import type { Row } from '../table/rows';

const compositor = 'dwm.exe';
const maxStreamsInMessage = 8;
const maxRecentChains = 8;

interface SwapChain {
  id: string;
  application: string;
  processId: string;
  address: string;
  frameTimesMs: Series;
}

/** PresentMon of every version, and the tools built on it: OCAT, FrameView and CapFrameX's CSV. */
export const presentMon: TableFormat = {
  recognises: (columns) =>
    columns.has('msbetweenpresents') ||
    (columns.has('application', 'processid') &&
      (columns.has('frametime') || columns.has('cpubusy', 'cpuwait') || columns.has('msbetweenappstart'))),
  open: (table, options) => new PresentMonReader(table, options.stream),
};

class PresentMonReader implements RowReader {
  readonly columns: number[];
  private readonly frameMsOf: (row: Row) => number;
  private readonly keyColumns: Record<'application' | 'processId' | 'address', number>;
  private readonly chains = new Map<string, SwapChain>();
  /** Comparing a row with these is much quicker than building its id. */
  private recent: { cells: Row; chain: SwapChain }[] = [];
  private frames = 0;

  constructor(
    private readonly table: Table,
    private readonly wanted: string | undefined,
  ) {
    const timeColumns = frameTimeColumns(table);
    const [first, second] = timeColumns.map((column) => table.numbers(column));
    this.frameMsOf = timeColumns.length === 1 ? first : (row) => first(row) + second(row);
    this.keyColumns = {
      application: table.columns.find('application'),
      processId: table.columns.find('processid'),
      address: table.columns.find('swapchainaddress'),
    };
    this.columns = [...timeColumns, ...Object.values(this.keyColumns)];
  }

  read(row: Row): boolean {
    const frameMs = this.frameMsOf(row);
    if (!isFrameTime(frameMs)) return false;
    checkFrameCount(++this.frames);
    this.chainOf(row).frameTimesMs.push(frameMs);
    return true;
  }

  finish(): Reading {
    const ranked = [...this.chains.values()].sort(
      (a, b) =>
        Number(isCompositor(a)) - Number(isCompositor(b)) || b.frameTimesMs.length - a.frameTimesMs.length,
    );
    const shown = this.wanted === undefined ? ranked.at(0) : pick(ranked, this.wanted);
    return {
      format: toolOf(this.table),
      messages: endToEnd(shown?.application || this.table.fileName, shown?.frameTimesMs ?? new Series()),
      warnings: [],
      streams: ranked.map(({ id, application, processId, address, frameTimesMs }) => ({
        id,
        label: `${application || 'unnamed'} (process ${processId || '?'}, swap chain ${address || '?'})`,
        frames: frameTimesMs.length,
      })),
      stream: shown?.id,
    };
  }

  private chainOf(row: Row): SwapChain {
    const { application, processId, address } = this.keyColumns;
    for (const { cells, chain } of this.recent) {
      if (row[application] === cells[0] && row[processId] === cells[1] && row[address] === cells[2])
        return chain;
    }
    const cells = [row[application], row[processId], row[address]];
    const chain = this.chainNamed(cells.map((cell = '') => cell.trim().slice(0, maxNameLength)));
    this.recent = [{ cells, chain }, ...this.recent.slice(0, maxRecentChains - 1)];
    return chain;
  }

  private chainNamed([application, processId, address]: string[]): SwapChain {
    const id = `${application}:${processId}:${address}`;
    let chain = this.chains.get(id);
    if (!chain) {
      if (this.chains.size === maxStreams) {
        throw new CaptureError(
          `The file has more than the limit of ${maxStreams} swap chains. ` +
            "Capture one game, with PresentMon's --process_name.",
        );
      }
      chain = { id, application, processId, address, frameTimesMs: new Series() };
      this.chains.set(id, chain);
    }
    return chain;
  }
}

/** The frame time is their sum. */
function frameTimeColumns({ columns }: Table): number[] {
  const column = columns.find('msbetweenpresents', 'frametime', 'msbetweenappstart');
  return column >= 0 ? [column] : [columns.find('cpubusy'), columns.find('cpuwait')];
}

function isCompositor({ application }: SwapChain): boolean {
  return application.toLowerCase() === compositor;
}

function pick(ranked: SwapChain[], wanted: string): SwapChain {
  const found =
    ranked.find(({ id }) => id === wanted) ??
    ranked.find(({ id, application, processId }) =>
      [id, application, processId].some((name) => name.toLowerCase() === wanted.toLowerCase()),
    );
  if (found) return found;
  const ids = ranked.slice(0, maxStreamsInMessage).map(({ id }) => id);
  throw new CaptureError(
    `The file has no stream ${excerpt(wanted)}. Choose one of: ${ids.join(', ') || 'none'}.`,
  );
}

function toolOf({ columns, linesAbove }: Table): string {
  if (linesAbove.some((line) => /^"?\/\/\w[^=]*=/.test(line))) return 'CapFrameX';
  if (columns.has('gpu', 'cpu', 'resolution')) return 'FrameView';
  return columns.has('motherboard', 'os') ? 'OCAT' : 'PresentMon';
}
