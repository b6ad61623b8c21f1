import type { GameMessage, ViewerMessage } from '../../protocol/messages';

/** One game's messages, wherever they come from. `record` writes them to a file, and `run` serves them. */
export interface GameSource {
  /**
   * Resolves once the game is over and its last messages have been passed on. If it failed by itself, the value
   * is a sentence that says how. It resolves after `stop` at the latest, and never rejects.
   */
  readonly ended: Promise<string | undefined>;
  /** Passes a viewer's request to the game. False if the game cannot take it now. */
  send(message: ViewerMessage): boolean;
  /** Passes on what is still held, and ends all that the source started. No message follows. */
  stop(): Promise<void>;
  /** Says where frames were expected from and what to check, for a source that gave none. */
  whyNoFrames(): string;
}

export interface SourceListener {
  /** Each run begins with a hello. `line` is the message's text, if the message is as the game wrote it. */
  onMessage(message: GameMessage, line?: string): void;
  /** A line could not be read. `reason` completes "skipped because …". */
  onSkip(reason: string): void;
  /** Tells the user what is happening, outside the stream. */
  log(message: string, isProblem?: boolean): void;
}

/** It gives the listener no message before it has resolved, so that a hello can be answered with `send`. */
export type StartSource = (listener: SourceListener) => Promise<GameSource>;

/** A game could not be started. The message says why, and what to change. */
export class LaunchError extends Error {
  override readonly name = 'LaunchError';
}
