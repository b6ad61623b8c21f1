import { sources } from '../../frames/stream/sources';
import { Feed } from '../feed';
import { isFrameTime } from '../series';
import { typical, type TableFormat } from '../table/format';

/** `fps × frametime` is about a thousand in milliseconds and a million in microseconds. */
const microsecondsFromProduct = 30_000;

/** No log is polled this many times in a frame, so `elapsed` is then in µs, as in the first versions. */
const maxRowsPerFrame = 300;

export const mangoHud: TableFormat = {
  recognises: (columns) =>
    columns.has('fps', 'frametime') && (columns.has('cpuload') || columns.has('gpuload')),
  open(table, _options, sink) {
    const { columns, firstRows } = table;
    const [fpsOf, frameTimeOf, elapsedOf] = ['fps', 'frametime', 'elapsed'].map((key) =>
      table.numbers(columns.find(key)),
    );
    const product = typical(table, (row) => fpsOf(row) * frameTimeOf(row));
    const inMicroseconds = product ? product > microsecondsFromProduct : typical(table, frameTimeOf) > 1000;
    const frameTimePerMs = inMicroseconds ? 1000 : 1;
    const stepIfNsMs = firstRows.length > 2 ? (elapsedOf(firstRows[2]) - elapsedOf(firstRows[0])) / 2e6 : NaN;
    const isInUs =
      stepIfNsMs > 0 && maxRowsPerFrame * stepIfNsMs < typical(table, frameTimeOf) / frameTimePerMs;
    const elapsedPerMs = isInUs ? 1000 : 1e6;
    const feed = new Feed(table.fileName, sources.pollingTool, sink);
    return {
      summedColumn: columns.find('frametime'),
      read(row) {
        const frameMs = frameTimeOf(row) / frameTimePerMs;
        if (isFrameTime(frameMs)) feed.frame(elapsedOf(row) / elapsedPerMs, frameMs);
        return isFrameTime(frameMs);
      },
      skip: () => feed.skip(),
      finish() {
        feed.end();
        return { format: 'MangoHud', warnings: [] };
      },
    };
  },
};
