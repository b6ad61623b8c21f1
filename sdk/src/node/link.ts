/** What the game's thread and its server agree on. */
import type { Command } from '../../../protocol/messages';
import type { HandOver } from '../sampling/handOver';
import type { HubOptions } from '../server/hub';

/** 4 MB: five minutes of bare frames at 450 FPS, or an eighth of a second at a million. */
export const gameRingRecords = 1 << 17;
export const threadRingRecords = 1 << 15;

/** Commands that may wait for a game that is stuck. */
export const maxWaitingCommands = 1024;

/** Bits of the ring's signal. */
export const requestSignal = 1;
export const reportSignal = 2;
export const samplingSignal = 4;
/** Asks the game's thread for its CPU time, where the server's cannot read that. */
export const clockSignal = 8;

/** Indexes into `ServerSetup.status`. */
export const viewersSlot = 0;
export const waitingCommandsSlot = 1;
export const closedSlot = 2;
/** Holds `samplesWish` and `allocationsWish`. */
export const wishSlot = 3;
/** Not zero while the game listens for a debugger. */
export const debuggableSlot = 4;
/** Not zero if the game has reported since the server last looked. */
export const reportedSlot = 5;
/** When the game's event loop last turned, in whole ms that wrap at 2^32. */
export const turnedSlot = 6;
/** How many workers the game's thread has started. */
export const startedWorkersSlot = 7;
/** Not zero while the server's thread is connected to the inspector, to sample workers. */
export const attachedSlot = 8;
export const statusSlots = 9;

export const samplesWish = 1;
export const allocationsWish = 2;

/** How often a timer on the game's thread looks in, if the game's event loop turns. */
export const tickEveryMs = 100;

export function isLoopTurning(status: Int32Array, nowMs: number): boolean {
  return ((nowMs - Atomics.load(status, turnedSlot)) | 0) < 3 * tickEveryMs;
}

/** How often a watched game gives its heap use and the values of its controls, which costs it some µs. */
export const reportEveryMs = 400;

export interface ServerSetup {
  hub: HubOptions;
  ring: ArrayBufferLike;
  status: Int32Array;
  /** The game thread's `performance.timeOrigin`. */
  timeOriginMs: number;
  /** Linux's id of the game's thread, where its clocks can be read from another. */
  taskId?: number;
  /** Whether the game's thread may be asked through the inspector. */
  hasInspector: boolean;
  /** Absent if the game's thread can be sampled. */
  whyNoSamples?: string;
  /** Whether the game's thread keeps the source maps of what it loads. */
  hasLoaderMaps: boolean;
  measuresCoverage: boolean;
}

export type MonitorRequest = HandOver | { type: 'ending'; atMs: number } | { type: 'detach' };

export type ServerRequest =
  | { type: 'thread'; name: string; ring: ArrayBufferLike }
  | MonitorRequest
  | { type: 'close'; graceMs: number };

/** What the server asks of the game's thread. */
export type GameRequest = Command | { type: 'map'; url: string };
