import { parseGameLine, BadLine } from '../../../protocol/parse';
import { sources } from '../../frames/stream/sources';
import { StreamReader } from '../../frames/stream/streamReader';
import { CaptureError } from '../error';
import { maxSkippedLineLength } from '../limits';
import type { Reader, ReadResult, ReadOptions, Sink } from '../reader';

/** A pair, perhaps with detail. A longer array of numbers is some other file. */
const framePattern = /^\[\s*[\d.e+-]+\s*,\s*[\d.e+-]+\s*(\]$|,\s*\{)/i;

/** Any line will do, since `nc` may have written a banner first. */
export function isRecording(lines: readonly string[]): boolean {
  const first = lines.find((line) => /^\s*[[{]/.test(line))?.trim();
  // Only a JSON document spread over many lines opens with a bracket alone.
  if (first === '{' || first === '[') return false;
  return lines.some((padded) => {
    const line = padded.trim();
    if (!line.startsWith('{')) return framePattern.test(line);
    const message = parseGameLine(line);
    return message !== undefined && !(message instanceof BadLine);
  });
}

/** A stream that was saved, with or without its hello. It is read just as a live one is. */
export class RecordingReader implements Reader {
  private readonly stream: StreamReader;
  private hasHello = false;
  private lengthSinceLineEnd = 0;

  constructor(sink: Sink, { whenUnit, durationUnit }: ReadOptions) {
    this.stream = new StreamReader(
      {
        onMessage: (message, line) => {
          this.hasHello ||= line !== undefined;
          sink.apply(message);
        },
        onSkip: (reason) => sink.skipped(reason),
        onUnsupported: (explanation) => {
          throw new CaptureError(explanation);
        },
      },
      { whenUnit, durationUnit },
      sources.recording,
    );
  }

  push(text: string): void {
    this.stream.push(text);
    this.lengthSinceLineEnd = text.includes('\n') ? 0 : this.lengthSinceLineEnd + text.length;
    if (this.lengthSinceLineEnd <= maxSkippedLineLength) return;
    throw new CaptureError(
      `A line runs on for over ${maxSkippedLineLength / 2 ** 20} MB, so the file is damaged. Remove that line.`,
    );
  }

  finish(): ReadResult {
    this.stream.end();
    return { format: this.hasHello ? 'Recording' : 'Plain stream', warnings: [] };
  }
}
