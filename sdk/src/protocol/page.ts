/** What a page and the relay say to each other beyond the protocol itself. None of it reaches a viewer. */
import type { Command, Hello } from './messages';

/** What a page holds between two sends, and so the most in one batch. */
export const maxBatchRecords = 1 << 13;

/** Frames are sent from a timer, several at a time, since a send costs more than all the rest. */
export const sendEveryMs = 100;

/** A busy page starves its timers, so a frame that ends this long after the last send makes one itself. */
export const sendOverdueMs = 150;

/** One to a WebSocket message. A hello is followed by nothing else until the relay has answered `start`. */
export type PageMessage = Hello | Batch | PageEvidence;

/** What one track has recorded. The relay encodes it, which keeps that work and its code out of the game. */
export interface Batch {
  type: 'batch';
  /** Absent for the game's own track. */
  thread?: string;
  /** Of zones and counters, by id. They come with every batch, so that none depends on another. */
  names: Record<number, string>;
  /** Four numbers to a record, as in a ring. */
  records: number[];
  /** Each line follows the first `at` numbers. */
  notices: [at: number, line: string][];
}

export type RelayMessage =
  | Command
  /** The page has a port, or has been waiting for one for too long. */
  | { type: 'ready'; port?: number; message?: string }
  /** Asks for all that the page has declared, and for batches from then on. */
  | { type: 'start' }
  /** Also asks for the profiler's trace so far. */
  | { type: 'sample'; on: boolean };

/** The result of Chromium's self-profiling API. */
export interface ProfilerTrace {
  resources: string[];
  frames: { name: string; resourceId?: number; line?: number; column?: number }[];
  stacks: { frameId: number; parentId?: number }[];
  samples: { timestamp: number; stackId?: number }[];
}

/** A script that ran in a long animation frame. */
export interface ScriptTiming {
  startTime: number;
  duration: number;
  sourceURL: string;
  sourceFunctionName: string;
  sourceCharPosition: number;
}

export type Evidence = { type: 'trace'; trace: ProfilerTrace } | { type: 'scripts'; scripts: ScriptTiming[] };

/** `skewNs` leads from the browser's clock to the stream's, which differ in a game that calls `record()`. */
export type PageEvidence = Evidence & { skewNs: number };
