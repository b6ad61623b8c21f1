/** The limits that games, the relay and viewers agree on. docs/limits.md says what happens at each. */

/** A peer that never sends a newline must not grow memory without end. */
export const maxLineLength = 1 << 20;

/** A viewer has only short things to say. */
export const maxViewerLineLength = 8192;

export const maxNameLength = 128;

/** For text values, error messages and URLs. */
export const maxTextLength = 1024;

export const maxZonesPerFrame = 256;
export const maxZoneNames = 128;
export const maxCounters = 32;
export const maxThreads = 8;
export const maxControls = 256;
export const maxChoices = 64;
export const maxStacksPerFrame = 32;
export const maxStackDepth = 24;
export const maxProfileDepth = 128;

/** Different activities in one `spans` message. */
export const maxActivities = 256;

/** For a message that covers a second. A minute of them then adds under 2 MB to a recording. */
export const maxProfileLength = 30_000;

/** A frame that has run this long is reported as a freeze while it lasts. */
export const freezeAfterMs = 500;

/** A frame may be this much over budget, since the frames of a game locked to vsync scatter around it. */
export const slowFactor = 1.1;

/** A frame is a hitch only if it is this many times the median of the frames before it. */
export const hitchFactor = 1.5;
export const hitchWindowFrames = 120;
