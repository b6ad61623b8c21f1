/** What a page and the relay say to each other beyond the protocol itself. None of it reaches a viewer. */
import type { Command, Hello, Stall } from './messages';

/** The records that a page holds between two sends, and so the most in one batch. */
export const maxBatchRecords = 1 << 13;

/** The most entries in each list of a `GraphicsReport`. */
export const maxGraphicsRecords = 4096;

/** The most spans in one `SpanReport`. */
export const maxReportedSpans = 4096;

/** The different callbacks that a page and the relay remember. */
export const maxCallbackFunctions = 2048;

/** Frames are sent from a timer, several at a time, since a send costs more than all the rest. */
export const sendEveryMs = 100;

/** A busy page starves its timers, so a frame that ends this long after the last send makes one itself. */
export const sendOverdueMs = 150;

/** The global function through which a page in a driven browser sends the text of each message. */
export const bindingName = '__frameStatsSend';
export type Binding = (text: string) => void;

/** The global function that such a page defines, to be called with each `RelayMessage`. */
export const receiverName = '__frameStatsReceive';

/** Each is sent as one text. A hello is followed by nothing else until the relay has answered `start`. */
export type PageMessage = Hello | Batch | PageEvidence;

/** What one track has recorded. The relay encodes it, which keeps that work and its code out of the game. */
export interface Batch {
  type: 'batch';
  /** Absent for the game's own track. */
  thread?: string;
  /** The names of zones and counters, by id. Every batch has them all, so that no batch depends on another. */
  names: Record<number, string>;
  /** Four numbers to a record, as in a ring. */
  records: number[];
  /** Each notice was made after the first `at` numbers of `records` had been written. */
  notices: [at: number, line: string][];
}

export type RelayMessage =
  | Command
  /** The page has a port, or has been waiting for one for too long. */
  | { type: 'ready'; port?: number; message?: string }
  /** Asks for all that the page has declared, and for batches from then on. */
  | { type: 'start' }
  /** Turns the page's profiler on or off, asks for its trace so far, and says whether there is any viewer. */
  | { type: 'sample'; on: boolean; isWatched: boolean };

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
  forcedStyleAndLayoutDuration: number;
  /** What called it, such as `FrameRequestCallback`. */
  invoker?: string;
  sourceURL: string;
  sourceFunctionName: string;
  sourceCharPosition: number;
}

/** Time that graphics calls of one kind held the page. */
export interface PageStall extends Pick<Stall, 'kind' | 'name'> {
  whenMs: number;
  durationMs: number;
  count: number;
  bytes: number;
  /** The text of an error's stack, from the call that took most of the time. */
  stack: string;
}

/** What a page has asked of the GPU since its last report. */
export interface GraphicsReport {
  type: 'graphics';
  bursts: [whenMs: number, drawCalls: number, uploadedBytes: number][];
  stalls: PageStall[];
  /** Work that was timed on the GPU, or NaN for work that could not be. */
  spans: [whenMs: number, durationMs: number][];
  /** The page has counted all its graphics work since this time. */
  sinceMs?: number;
  /** Every span that began before this has been reported. */
  timedToMs?: number;
  whyNoTimer?: string;
}

/** What a page times: the kinds of callback by what calls them, the browser's rendering, and waits for the GPU. */
export const spanKinds = ['animation', 'timer', 'message', 'event', 'idle', 'rendering', 'gpu'] as const;
export type SpanKind = (typeof spanKinds)[number];
export type Caller = Exclude<SpanKind, 'rendering' | 'gpu'>;

/** All that a page can learn of a function without running it. */
export interface CallbackFunction {
  id: number;
  name: string;
  /** The start of its source. */
  text: string;
  /** The text of an error's stack, from the call that registered it. */
  stack: string;
}

/** What a page's thread has done since its last report. */
export interface SpanReport {
  type: 'spans';
  /** Those that no earlier report has described. */
  functions: CallbackFunction[];
  /** Four numbers to a span: its place in `spanKinds`, its function's id or 0, and its start and length in µs. */
  spans: number[];
  /** Spans that did not fit. */
  dropped: number;
}

/** Where the page's hooks lie: the stacks of their first statement and their last. */
export interface HookCode {
  type: 'hooks';
  from: string;
  to: string;
}

/** What a page tells besides its frames. Its times are on the browser's clock. */
export type LocalEvidence =
  /** Whether the browser has started its profiler when asked. */
  | { type: 'profiler'; on: boolean }
  | { type: 'trace'; trace: ProfilerTrace }
  | { type: 'scripts'; scripts: ScriptTiming[] }
  | GraphicsReport
  | SpanReport
  | HookCode;

/** `skewNs` leads from the browser's clock to the stream's, which differ in a game that calls `record()`. */
export type PageEvidence = LocalEvidence & { skewNs: number };
