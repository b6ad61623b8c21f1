/** What the game's thread and its server agree on. */
import type { Site } from '../protocol/messages';
import type { HubOptions } from '../server/hub';

/** 4 MB: five minutes of bare frames at 450 FPS, or an eighth of a second at a million. */
export const gameRingRecords = 1 << 17;
export const threadRingRecords = 1 << 15;

/** Commands that may wait for a game that is stuck. */
export const maxWaitingCommands = 1024;

/** Bits of the ring's signal. */
export const commandSignal = 1;
export const reportSignal = 2;

/** Indexes into `ServerSetup.status`. */
export const viewersSlot = 0;
export const waitingCommandsSlot = 1;
export const closedSlot = 2;
export const statusSlots = 3;

export interface ServerSetup {
  hub: HubOptions;
  ring: ArrayBufferLike;
  status: Int32Array;
  /** The game thread's `performance.timeOrigin`. */
  timeOriginMs: number;
}

export type ServerRequest =
  { type: 'thread'; name: string; ring: ArrayBufferLike } | { type: 'close'; graceMs: number };

export const snapshotKey = 'frame-stats.snapshot';

export interface Snapshot {
  atMs: number;
  tookMs: number;
  calls: Site[];
}
