import type { GameMessage, Hello, Unit } from '../../sdk/src/protocol/messages';
import { protocolVersion } from '../../sdk/src/protocol/messages';
import { maxNameLength } from '../../sdk/src/protocol/limits';

/** One application's swap chain in a file that interleaves several. */
export interface Stream {
  id: string;
  label: string;
  frames: number;
}

export interface ReadOptions {
  /** A stream's id, or the name or process id of its application. */
  stream?: string;
  /** For a plain stream. */
  whenUnit?: Unit;
  /** For a plain stream, or a table's frame-time column. */
  durationUnit?: Unit;
}

/** What a file turned out to hold, once it has been read to its end. */
export interface Reading {
  format: string;
  /** Whatever the session has not been told yet. */
  messages: Iterable<GameMessage>;
  warnings: string[];
  streams?: Stream[];
  stream?: string;
}

/** Takes the text of a file in arbitrary pieces. Throws only CaptureError. */
export interface Reader {
  push(text: string): void;
  finish(): Reading;
}

export function helloInMs(name: string): Hello {
  return { type: 'hello', protocol: protocolVersion, name: name.slice(0, maxNameLength), unit: 'ms' };
}

/** For formats whose clocks vary or are missing: each frame starts where the one before it ended. */
export function* endToEnd(name: string, frameTimesMs: Iterable<number>): Generator<GameMessage> {
  yield helloInMs(name);
  let whenMs = 0;
  for (const frameMs of frameTimesMs) {
    yield [whenMs, frameMs];
    whenMs += frameMs;
  }
}
