import { extname } from 'node:path';
import { toLine } from '../../protocol/messages';
import { lostDetailOf, lostEvidenceOf } from '../frames/session/omissions';
import { settledRange } from '../frames/analysis/settledRange';
import type { Range } from '../frames/range';
import { replay } from '../frames/history/replay';
import type { Session } from '../frames/session/session';
import { CaptureError } from './error';
import { cpuProfileOf } from './exports/cpuProfile';
import { csvOf } from './exports/csv';
import { lossesOf } from './exports/frames';
import { htmlOf } from './exports/html';
import { traceOf } from './exports/trace';
import { type OutputOptions, writeOutput } from './output';

type Exporter = (session: Session, range: Range, warn: (message: string) => void) => Iterable<string>;

const writers = new Map<string, Exporter>([
  ['.csv', csvOf],
  ['.json', traceOf],
  ['.cpuprofile', cpuProfileOf],
  ['.ndjson', recordingOf],
  ['.html', pageOf],
]);

/** The session may be live. Frames that arrive meanwhile are not saved. */
export async function saveRecording(
  session: Session,
  range: Range,
  path: string,
  options: OutputOptions = {},
): Promise<void> {
  await writeOutput(path, recordingOf(session, settledRange(session.timeline, range)), options);
}

/**
 * Writes a web page, CSV, a Chrome trace, a CPU profile or a recording, by the extension of `path`, and tells what it had to leave out.
 * The session may be live.
 */
export async function exportCapture(
  session: Session,
  range: Range,
  path: string,
  options: OutputOptions = {},
): Promise<string[]> {
  const writer = writerFor(path);
  const warnings = writer === recordingOf || writer === pageOf ? [] : lossesOf(session, range);
  const pieces = writer(session, settledRange(session.timeline, range), (message) => warnings.push(message));
  await writeOutput(path, pieces, options);
  return warnings;
}

/** Throws if no format has the extension, so a caller can ask before it reads a large file. */
export function writerFor(path: string): Exporter {
  const writer = writers.get(extname(path).toLowerCase());
  if (writer) return writer;
  throw new CaptureError(
    `Cannot tell the format of ${path}. End its name in .csv for a table, .json for a Chrome trace, ` +
      '.cpuprofile for the profile, .html for a web page, or .frames.ndjson for a recording.',
  );
}

function pageOf(session: Session, range: Range): Iterable<string> {
  return htmlOf(recordingOf(session, range));
}

function* recordingOf(session: Session, range: Range): Generator<string> {
  const losses = [...lostDetailOf(session, range), ...lostEvidenceOf(session, range)];
  for (const message of replay(session, range)) yield toLine(message);
  for (const message of losses) yield toLine({ type: 'warning', message });
}
