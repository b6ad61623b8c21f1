import { maxFrameMs } from '../../frames/limits';
import { helloInMs } from '../reader';
import { checkFrameCount } from '../series';
import type { TableFormat } from '../table/format';

/** The CSV that Frame Stats exports. Its gaps, runs and target come back, so its figures do. */
export const ownCsv: TableFormat = {
  recognises: (columns) => columns.has('startms', 'frametimems', 'gapbefore', 'targetfps'),
  open(table, _options, session) {
    const { columns } = table;
    const [startMsOf, frameMsOf, workMsOf, targetFpsOf] = [
      'startms',
      'frametimems',
      'workms',
      'targetfps',
    ].map((key) => table.numbers(columns.find(key)));
    const gapColumn = columns.find('gapbefore');
    const gameColumn = columns.find('game');
    return {
      read(row) {
        const [startMs, frameMs, work, targetFps] = [
          startMsOf(row),
          frameMsOf(row),
          workMsOf(row),
          targetFpsOf(row),
        ];
        if (!(startMs >= 0 && frameMs >= 0 && frameMs <= maxFrameMs)) return false;
        const gap = row[gapColumn]?.trim();
        if (targetFps > 0 || session.timeline.length === 0) {
          const name = row[gameColumn]?.trim().replace(/^'/, '') || table.fileName;
          session.apply({ ...helloInMs(name), ...(targetFps > 0 && { targetFps }) });
        } else if (gap) {
          session.apply({ type: 'pause', ...(gap === 'debugger' && { reason: gap }) });
        }
        session.apply(work >= 0 ? [startMs, frameMs, { work }] : [startMs, frameMs]);
        checkFrameCount(session.timeline.endIndex);
        return true;
      },
      finish: () => ({ format: 'Frame Stats CSV', messages: [], warnings: [] }),
    };
  },
};
