import { maxNameLength } from '../../sdk/src/protocol/limits';
import { type GameMessage, type Hello, protocolVersion, type Unit } from '../../sdk/src/protocol/messages';
import type { Series } from './series';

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
export function* endToEnd(name: string, frameTimesMs: Series): Generator<GameMessage> {
  yield helloInMs(name);
  let whenMs = 0;
  for (let index = 0; index < frameTimesMs.length; index++) {
    const frameMs = frameTimesMs.at(index);
    yield [whenMs, frameMs];
    whenMs += frameMs;
  }
}
