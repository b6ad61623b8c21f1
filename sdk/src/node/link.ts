/** What the game's thread and its server agree on. */
import type { SourceMapPayload } from 'node:module';
import type { Command } from '../../../protocol/messages';
import type { ProfileWindow } from '../sampling/cpuProfile';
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

/** Indexes into `ServerSetup.status`. */
export const viewersSlot = 0;
export const waitingCommandsSlot = 1;
export const closedSlot = 2;
export const wantsSamplesSlot = 3;
/** Not zero while the game listens for a debugger. */
export const debuggableSlot = 4;
/** Not zero if the game has reported since the server last looked. */
export const reportedSlot = 5;
export const statusSlots = 6;

/** How often a watched game gives its heap use and the values of its controls, which costs it some µs. */
export const reportEveryMs = 400;

export interface ServerSetup {
  hub: HubOptions;
  ring: ArrayBufferLike;
  status: Int32Array;
  /** The game thread's `performance.timeOrigin`. */
  timeOriginMs: number;
  /** Absent if the game's thread can be sampled. */
  whyNoSamples?: string;
  /** Whether the game's thread keeps the source maps of what it loads. */
  hasLoaderMaps: boolean;
  measuresCoverage: boolean;
}

export type SamplingRequest =
  | { type: 'window'; window: ProfileWindow; isLast: boolean }
  | { type: 'map'; url: string; payload?: SourceMapPayload };

export type ServerRequest =
  | { type: 'thread'; name: string; ring: ArrayBufferLike }
  | SamplingRequest
  | { type: 'close'; graceMs: number };

/** What the server asks of the game's thread. */
export type GameRequest = Command | { type: 'map'; url: string };
