/** What `frame-stats forward` keeps. docs/limits.md says what happens at each limit. */

/** How many games may have series of their own. A game that has left still counts. */
export const maxGames = 256;

/** A game that is back within this time goes on with its series. */
export const absentGameMs = 5 * 60_000;

/** Causes that one game's hitches are counted under by name. */
export const maxNamedCauses = 20;

/** A hitch is counted this long after its frame, by when its stacks and collections have come. */
export const evidenceMs = 2000;
export const maxWaitingHitches = 500;

/** How long the last request may take. */
export const lastSendMs = 5000;
