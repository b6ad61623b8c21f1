import { sources } from '../../frames/stream/sources';
import { CaptureError } from '../error';
import { Feed } from '../feed';
import { isFrameTime } from '../series';
import type { TableFormat } from '../table/format';
import { frameTimeColumn, plainTable } from './plainTable';

/** A clock steps back only where two logs were joined; frame times fall about every other row. */
const maxFallingShare = 0.1;

/** Takes the rounding error out of a difference, so that 50.1 − 33.4 is 16.7. */
const stepsPerMs = 1e6;

/** FRAPS logs when each frame was shown, so N rows give N − 1 frames. */
export const fraps: TableFormat = {
  recognises: (columns) => columns.has('frame', 'timems'),
  open(table, options, sink) {
    // A column of differences that a spreadsheet added has nothing in its first row.
    const stated = frameTimeColumn(table.columns);
    if (stated && table.numbers(stated.column)(table.firstRows[0] ?? []) > 0)
      return plainTable.open(table, options, sink);
    const numberOf = table.numbers(table.columns.find('frame'));
    const clockMsOf = table.numbers(table.columns.find('timems'));
    checkRising(table.firstRows.slice(0, -1).map(clockMsOf));
    const feed = new Feed(table.fileName, sources.tool, sink);
    let previousMs = NaN;
    let previousNumber = NaN;
    return {
      summedColumn: table.columns.find('timems'),
      read(row) {
        const clockMs = clockMsOf(row);
        const number = numberOf(row);
        const isFirst = Number.isNaN(previousMs);
        // Across a missing row, the difference would be two frames and look like a hitch.
        const followsHole = number - previousNumber > 1;
        const frameMs = Math.round((clockMs - previousMs) * stepsPerMs) / stepsPerMs;
        previousMs = clockMs;
        previousNumber = number;
        if (isFirst) return !Number.isNaN(clockMs);
        if (followsHole || !isFrameTime(frameMs)) return false;
        feed.frame(NaN, frameMs);
        return true;
      },
      finish() {
        feed.end();
        return { format: 'FRAPS', warnings: [] };
      },
    };
  },
};

function checkRising(clockMs: number[]): void {
  const falls = clockMs.filter((ms, index) => ms <= clockMs[index - 1]).length;
  if (falls <= maxFallingShare * clockMs.length) return;
  throw new CaptureError(
    'The header is that of FRAPS, but its "Time (ms)" column does not keep rising. ' +
      'If the column holds frame times, name it "frame_time_ms".',
  );
}
