import type { GameMessage, Unit } from '../../protocol/messages';

/** The frames of one program in a file that interleaves several. */
export interface Stream {
  id: string;
  label: string;
  application: string;
  frames: number;
  /** Another program than the one shown, which drew for much of the time and so could be the game. */
  isRival: boolean;
}

export interface ReadOptions {
  /** A stream's id, or the name or process id of its application. */
  stream?: string;
  /** For a plain stream, or a table's column of times. */
  whenUnit?: Unit;
  /** For a plain stream, or a table's frame-time column. */
  durationUnit?: Unit;
  /** The file is still being written, so its stream is chosen from the first rows, and none is kept. */
  growing?: boolean;
}

/** Takes what a file says, a hello first, once it has been through the clock check. */
export interface Sink {
  apply(message: GameMessage): void;
  /** `reason` completes "skipped because …". */
  skipped(reason: string): void;
}

/** What a file turned out to hold, once it has been read to its end. */
export interface ReadResult {
  format: string;
  /** Tells the sink what had to wait for the end of the file, a little at each step. Absent if it is growing. */
  steps?: Iterable<void>;
  warnings: string[];
  streams?: Stream[];
  stream?: string;
}

/** Takes the text of a file in arbitrary pieces. Throws only CaptureError. */
export interface Reader {
  push(text: string): void;
  finish(): ReadResult;
}
