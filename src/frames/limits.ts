/** What a viewer keeps. docs/limits.md says what happens at each limit. */

/** History is kept, summarised and let go in pages of this many frames. */
export const pageFrames = 4096;

/** 66 minutes at 450 FPS. */
export const maxLiveFrames = 440 * pageFrames;

/** Ten hours at 450 FPS. A file is opened whole or not at all. */
export const maxCaptureFrames = 4096 * pageFrames;

/** A thread keeps this fraction of what the game's own track does. */
export const threadShare = 1 / 16;

/** Frame-by-frame zones and counters, for a live game. Older pages keep only their summaries. */
export const maxLiveDetailBytes = 16 << 20;
export const maxCaptureDetailBytes = 256 << 20;

/** Hitches kept with their zones and stacks: the newest, and the worst of the rest. All are counted. */
export const maxNewestHitches = 500;
export const maxWorstHitches = 1500;

/** Timed spans that are kept with their names: for one frame, and different ones for one page. All count in the account. */
export const maxSpansPerFrame = 256;
export const maxPageSubjects = 1024;

/** Spans and readings of clocks that wait for their frames to end. */
export const maxEarlyEvidence = 8192;

/** Different causes that one page remembers, for the hitches that are no longer kept in detail. */
export const maxCausesPerPage = 256;

/** Distinct places in the code that the kept stacks refer to. */
export const maxSites = 8192;

export const maxMarks = 10_000;
export const maxGaps = 10_000;
export const maxRuns = 256;

/** Counters in one page, which may hold several short runs that each have counters of their own. */
export const maxPageCounters = 128;

/** Distinct warnings from a game or a file. The viewer's own counts are kept besides. */
export const maxWarnings = 32;

/** Messages that carry a time and come before the first frame wait for it to set the clock. */
export const maxEarlyMessages = 256;

/** A longer "frame" is a sender's mistake, such as an unsigned subtraction that wrapped. */
export const maxFrameMs = 3_600_000;

/** A longer silence is drawn this long, so that one wild timestamp cannot squash the chart. */
export const maxGapMs = 300_000;

/** In a plain stream, a longer time that no duration accounts for is a pause. */
export const maxIdleMs = 2000;

/** Elsewhere, up to this much time that only the clock shows may be taken for a stall. More is a gap. */
export const maxStallMs = 10_000;

/** Messages that are held while a plain stream's units, or what a stream's durations mean, are worked out. */
export const maxProbeFrames = 8192;

/** The stack samples and allocations of all threads together, for a live game and for a file. */
export const maxLiveProfileBytes = 16 << 20;
export const maxCaptureProfileBytes = 256 << 20;

/** The single samples in one block of a thread's profile. */
export const maxBlockSamples = 1 << 15;

/** Threads, besides the game's own, whose stack samples are kept. */
export const maxSampledThreads = 128;
