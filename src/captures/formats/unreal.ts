import { maxNameLength } from '../../../protocol/limits';
import type { FrameDetail } from '../../../protocol/messages';
import { sources } from '../../frames/stream/sources';
import { Feed } from '../feed';
import { isFrameTime } from '../series';
import type { TableFormat } from '../table/format';
import type { Row } from '../table/rows';

/**
 * Unreal's CsvProfiler. Rows grow as the engine meets new stats, and a full header and a row of metadata end the
 * file. A column keeps its place, so the first header serves for all that is read here.
 */
export const unreal: TableFormat = {
  recognises: (columns) =>
    columns.has('frametime') && (columns.has('events') || columns.has('gamethreadtime')),
  open(table, _options, sink) {
    const { columns } = table;
    const timeColumns = [
      ['frametime'],
      ['gamethreadtime'],
      ['renderthreadtime'],
      ['gputime', 'gputotal'],
    ].map((keys) => columns.find(...keys));
    const [frameMsOf, gameMsOf, renderMsOf, gpuMsOf] = timeColumns.map((column) => table.numbers(column));
    const eventsColumn = columns.find('events');
    const feed = new Feed(table.fileName, sources.tool, sink);
    let atMs = 0;
    return {
      isRagged: true,
      readOther: isMetadata,
      read(row) {
        const frameMs = frameMsOf(row);
        if (!isFrameTime(frameMs)) return false;
        const [work, gpu] = [Math.max(gameMsOf(row) || 0, renderMsOf(row) || 0), gpuMsOf(row)];
        const detail: FrameDetail = { ...(work > 0 && { work }), ...(gpu > 0 && { gpu }) };
        feed.frame(NaN, frameMs, detail);
        for (const event of row[eventsColumn]?.split(';') ?? []) {
          // Newer engines put the time after the name.
          const label = event
            .replace(/##[\d.]+\s*$/, '')
            .trim()
            .slice(0, maxNameLength);
          if (label) feed.say({ type: 'mark', when: atMs, label });
        }
        atMs += frameMs;
        return true;
      },
      finish() {
        feed.end();
        return { format: 'Unreal CsvProfiler', warnings: [] };
      },
    };
  },
};

/** Pairs of a `[key]` and its value. An event may be in brackets too, but a number comes two cells after it. */
function isMetadata(row: Row): boolean {
  const isKey = (cell: string) => /^\s*\[.+\]\s*$/.test(cell);
  return isKey(row[0]) && (!row[2]?.trim() || isKey(row[2]));
}
