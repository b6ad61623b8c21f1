import { maxNameLength } from '../../../sdk/src/protocol/limits';
import { CaptureError, excerpt } from '../error';
import { maxStreams } from '../limits';
import { endToEnd, type Reading } from '../reader';
import { checkFrameCount, isFrameTime, Series } from '../series';
import type { RowReader, Table, TableFormat } from '../table/format';
import type { Row } from '../table/rows';

const compositor = 'dwm.exe';
const maxStreamsInMessage = 8;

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
  private readonly frameMsOf: (row: Row) => number;
  private readonly keyColumns: number[];
  private readonly chains = new Map<string, SwapChain>();
  private previous?: { row: Row; chain: SwapChain };
  private frames = 0;

  constructor(
    private readonly table: Table,
    private readonly wanted: string | undefined,
  ) {
    this.frameMsOf = frameTimeReader(table);
    this.keyColumns = ['application', 'processid', 'swapchainaddress'].map((key) => table.columns.find(key));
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
      messages: endToEnd(shown?.application || this.table.fileName, shown?.frameTimesMs ?? []),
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
    const { previous, keyColumns } = this;
    if (previous && keyColumns.every((column) => row[column] === previous.row[column])) return previous.chain;
    const [application, processId, address] = keyColumns.map((column) =>
      (row[column] ?? '').trim().slice(0, maxNameLength),
    );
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
    this.previous = { row, chain };
    return chain;
  }
}

function frameTimeReader(table: Table): (row: Row) => number {
  const column = table.columns.find('msbetweenpresents', 'frametime', 'msbetweenappstart');
  if (column >= 0) return table.numbers(column);
  const busyMs = table.numbers(table.columns.find('cpubusy'));
  const waitMs = table.numbers(table.columns.find('cpuwait'));
  return (row) => busyMs(row) + waitMs(row);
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
