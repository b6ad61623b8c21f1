import { CaptureError } from './error';
import { afterburner } from './formats/afterburner';
import { CapFrameXReader } from './formats/capFrameX';
import { fraps } from './formats/fraps';
import { GfxinfoReader, isGfxinfo } from './formats/gfxinfo';
import { mangoHud } from './formats/mangoHud';
import { refuseSummary, whyUnknown } from './formats/notCaptures';
import { ownCsv } from './formats/ownCsv';
import { plainTable } from './formats/plainTable';
import { presentMon } from './formats/presentMon';
import { isRecording, RecordingReader } from './formats/recording';
import { unreal } from './formats/unreal';
import type { Reader, ReadOptions, Sink } from './reader';
import { findBareColumn, findHeader, firstLines } from './table/header';
import { TableReader } from './table/reader';

/** The most particular first. */
const tableFormats = [ownCsv, presentMon, afterburner, unreal, mangoHud, fraps, plainTable];

/** A JSON object, after any comments or code fence. */
const jsonStart = /^(?:\s|(?:\/\/|```)[^\n]*\n)*(?=\{\s*["}])/;

/** Tells a file's format from the text at its start, never from its name. */
export function readerFor(head: string, fileName: string, options: ReadOptions, sink: Sink): Reader {
  if (isRecording(firstLines(head))) return new RecordingReader(sink, options);
  const json = jsonStart.exec(head);
  if (json && head.includes('"traceEvents"')) {
    throw new CaptureError(
      'The file is a Chrome trace. Open it in Perfetto, or open the capture that it came from.',
    );
  }
  if (json) return new CapFrameXReader(fileName, json[0].length, sink);
  if (isGfxinfo(head)) return new GfxinfoReader(fileName, options, sink);
  const header = findHeader(head, tableFormats);
  if (header) return new TableReader(head, header, fileName, options, sink);
  refuseSummary(head);
  const column = findBareColumn(head, plainTable);
  if (column) return new TableReader(head, column, fileName, options, sink);
  throw whyUnknown(head);
}
