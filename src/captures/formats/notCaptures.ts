import { CaptureError, excerpt } from '../error';
import type { ColumnNames } from '../table/columns';
import { firstLines, splits } from '../table/header';

const summaries: [recognises: (columns: ColumnNames) => boolean, what?: string, instead?: string][] = [
  [(c) => c.has('01minfps'), 'a MangoHud summary', 'the log beside it, whose name has no "_summary"'],
  [
    (c) => c.has('timestamp', 'logname'),
    'a FrameView summary',
    'the "_Log.csv" file in its "Log Name" column',
  ],
  [(c) => c.has('file', 'applicationname'), 'an OCAT summary', 'the "OCAT-….csv" file in its "File" column'],
  [(c) => c.has('frames', 'min', 'max', 'avg'), 'a FRAPS summary', 'the "frametimes.csv" file beside it'],
  [
    (c) => c.keys.join() === 'fps',
    'a summary of frames per second',
    'a log of every frame, such as the "frametimes.csv" of FRAPS',
  ],
  [
    (c) => c.has('totalframes', 'averagefps'),
    'a PresentMon summary',
    'the capture beside it, whose name has no "-stats"',
  ],
  [(c) => c.has('averagefps') || c.has('avgfps')],
];

/** Refuses the files of figures that tools write beside their captures, and that are easily picked instead. */
export function refuseSummary(head: string): void {
  if (head.includes('Total frames rendered:')) {
    throw summaryError('a gfxinfo summary', 'the output of "adb shell dumpsys gfxinfo PACKAGE framestats"');
  }
  for (const line of firstLines(head)) {
    for (const { columns } of splits(line).reverse()) refuseSummaryColumns(columns);
    if (/^"?\d/.test(line)) return;
  }
}

export function refuseSummaryColumns(columns: ColumnNames): void {
  const summary = summaries.find(([recognises]) => recognises(columns));
  if (summary) throw summaryError(summary[1], summary[2]);
}

export function summaryError(
  what = 'a summary',
  instead = 'the log that has a row for each frame',
): CaptureError {
  return new CaptureError(`The file is ${what}, not a capture. Open ${instead}.`);
}

export function whyUnknown(head: string): CaptureError {
  const first = head.trimStart().split('\n', 1)[0];
  if (!first) return new CaptureError('The file is empty. Capture the run again.');
  if (/^\s*\[\s*[[{\r\n]/.test(head)) {
    return new CaptureError('The file is one JSON array. A recording has one JSON value on each line.');
  }
  return new CaptureError(
    `The file is not a capture: it has no frame-time column, and starts with ${excerpt(first)}. ` +
      'Open a recording, a log from PresentMon, OCAT, FrameView, CapFrameX, MangoHud, FRAPS, ' +
      'Afterburner, Unreal or gfxinfo, or a table with a header such as "frame_time_ms".',
  );
}
