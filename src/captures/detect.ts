import type { Session } from '../frames/analysis/session';
import { CaptureError } from './error';
import { CapFrameXReader } from './formats/capFrameX';
import { fraps } from './formats/fraps';
import { mangoHud } from './formats/mangoHud';
import { refuseSummary, whyUnknown } from './formats/notCaptures';
import { ownCsv } from './formats/ownCsv';
import { plainTable } from './formats/plainTable';
import { presentMon } from './formats/presentMon';
import { isRecording, RecordingReader } from './formats/recording';
import type { Reader, ReadOptions } from './reader';
import { findHeader, firstLines } from './table/header';
import { TableReader } from './table/reader';

/** The most particular first. */
const tableFormats = [ownCsv, presentMon, mangoHud, fraps, plainTable];

/** A JSON object, after any comments or code fence. */
const jsonStart = /^(?:\s|(?:\/\/|```)[^\n]*\n)*(?=\{\s*["}])/;

/** Tells a file's format from the text at its start, never from its name. */
export function readerFor(head: string, fileName: string, options: ReadOptions, session: Session): Reader {
  if (isRecording(firstLines(head))) return new RecordingReader(session, options);
  const json = jsonStart.exec(head);
  if (json && head.includes('"traceEvents"')) {
    throw new CaptureError(
      'The file is a Chrome trace. Open it in Perfetto, or open the capture that it came from.',
    );
  }
  if (json) return new CapFrameXReader(fileName, json[0].length);
  const header = findHeader(head, tableFormats);
  if (header) return new TableReader(head, header, fileName, options, session);
  refuseSummary(head);
  throw whyUnknown(head);
}
