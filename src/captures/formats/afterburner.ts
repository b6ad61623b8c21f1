import { plural } from '../../frames/format';
import { clockWarnings } from '../../frames/stream/clockWarnings';
import { sources } from '../../frames/stream/sources';
import { CaptureError } from '../error';
import { Feed } from '../feed';
import { isFrameTime } from '../series';
import { timesOfDay } from '../table/clock';
import { ColumnNames } from '../table/columns';
import type { TableFormat } from '../table/format';
import { looksNumeric } from '../table/numbers';
import type { Row } from '../table/rows';

/** Each row starts with its type. A spreadsheet drops the zero of `02`. */
const rowTypes = { names: 2, values: 80 };

/**
 * MSI Afterburner's hardware log: a row of sensors for each poll, as a rule once a second. Its "Frametime" is the
 * longest frame since the last poll, so only "Framerate" tells how fast the game ran.
 */
export const afterburner: TableFormat = {
  recognises: ({ names }) => isHeader(names),
  open(table, _options, sink) {
    const feed = new Feed(table.fileName, sources.tool, sink);
    const clockMsOf = timesOfDay(1);
    let column = table.columns.find('framerate');
    let fpsOf = table.numbers(column);
    let [hasFramerate, hasSample, resting, rested] = [column >= 0, false, 0, 0];
    feed.declare(clockWarnings.polled);
    return {
      // Each start of logging appends a header, which may name more sensors.
      isRagged: true,
      readOther(row) {
        if (!isHeader(row)) return row.length > 1 && Number(row[0]) < rowTypes.values;
        column = new ColumnNames(row).find('framerate');
        fpsOf = table.numbers(column);
        hasFramerate ||= column >= 0;
        feed.restart();
        return true;
      },
      read(row) {
        if (Number(row[0]) !== rowTypes.values) return false;
        const [clockMs, frameMs] = [clockMsOf(row), 1000 / fpsOf(row)];
        if (!isFrameTime(frameMs)) {
          resting++;
          return true;
        }
        if (resting > 0) feed.say({ type: 'pause' });
        if (hasSample) rested += resting;
        [hasSample, resting] = [true, 0];
        feed.frame(clockMs, frameMs);
        return true;
      },
      finish() {
        if (!hasFramerate) {
          throw new CaptureError(
            'The Afterburner log has no "Framerate". Tick it under Monitoring, and log again.',
          );
        }
        feed.end();
        const note = `Left out ${plural(rested, 'row')} with no frame rate: the game was closed, or drew nothing.`;
        return { format: 'Afterburner', warnings: rested > 0 ? [note] : [] };
      },
    };
  },
};

function isHeader(row: Row): boolean {
  return (
    Number(row[0]) === rowTypes.names &&
    /\d:\d\d/.test(row[1] ?? '') &&
    /^\s*\p{L}/u.test(row[2] ?? '') &&
    !row.slice(2).some(looksNumeric)
  );
}
