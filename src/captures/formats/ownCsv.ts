import type { FrameDetail, PauseReason } from '../../../protocol/messages';
import { maxFrameMs } from '../../frames/limits';
import { sources } from '../../frames/stream/sources';
import { Feed } from '../feed';
import type { TableFormat } from '../table/format';
import type { Row } from '../table/rows';

const pauseReasons: PauseReason[] = ['debugger', 'profiler', 'sleep', 'idle'];

const detailColumns = {
  work: 'workms',
  gpu: 'gpums',
  displayed: 'displayed',
  overhead: 'overheadms',
} as const;

/** The CSV that Frame Stats exports. Its gaps, runs, target and doubts come back, so its figures do. */
export const ownCsv: TableFormat = {
  recognises: (columns) => columns.has('startms', 'frametimems', 'gapbefore', 'targetfps'),
  open(table, _options, sink) {
    const numbers = (key: string) => table.numbers(table.columns.find(key));
    const texts = (key: string) => {
      const column = table.columns.find(key);
      return (row: Row) => row[column]?.trim().replace(/^'/, '') ?? '';
    };
    const [startMsOf, frameMsOf, targetFpsOf] = ['startms', 'frametimems', 'targetfps'].map(numbers);
    const [gapOf, gameOf, timingOf, warningOf] = ['gapbefore', 'game', 'timing', 'timingwarning'].map(texts);
    const details = Object.entries(detailColumns).map(
      ([field, key]) => [field as keyof typeof detailColumns, numbers(key)] as const,
    );
    const feed = new Feed(table.fileName, sources.export, sink);
    return {
      read(row) {
        const [startMs, frameMs, targetFps] = [startMsOf(row), frameMsOf(row), targetFpsOf(row)];
        if (!(startMs >= 0 && frameMs >= 0 && frameMs <= maxFrameMs)) return false;
        const [gap, timing] = [gapOf(row), timingOf(row)];
        if (targetFps > 0) feed.restart({ name: gameOf(row) || table.fileName, targetFps });
        if (gap) feed.say({ type: 'pause', reason: pauseReasons.find((reason) => reason === gap) });
        if (timing === 'sampled' || timing === 'broken') {
          feed.say({
            type: 'warning',
            message: warningOf(row) || `The log is ${timing === 'broken' ? timing : 'polled'}.`,
            timing,
          });
        }
        let detail: FrameDetail | undefined;
        for (const [field, valueOf] of details) {
          const value = valueOf(row);
          if (value >= 0) (detail ??= {})[field] = value;
        }
        feed.frame(startMs, frameMs, detail);
        return true;
      },
      skip: () => feed.skip(),
      finish() {
        feed.end();
        return { format: 'Frame Stats CSV', warnings: [] };
      },
    };
  },
};
