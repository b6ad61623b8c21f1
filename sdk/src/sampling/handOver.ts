/** What the game's thread hands to the server's while it is sampled. Times are on the game's clock. */
import type { SourceMapPayload } from 'node:module';

/** One stretch of one of V8's profiles. */
export interface ProfileWindow {
  json: string;
  /** Between these the game ran. Before and after, the profiler was being handed over. */
  fromMs: number;
  toMs: number;
  /** Leads to the stream's clock. */
  skewMs: number;
}

export type HandOver =
  /** The profile had ended by `endedMs`. */
  | { type: 'samples'; window: ProfileWindow; endedMs: number; isLast: boolean }
  | { type: 'allocations'; window: ProfileWindow }
  | { type: 'map'; url: string; payload?: SourceMapPayload };
