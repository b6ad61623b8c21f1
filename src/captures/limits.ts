/** The limits on reading and writing files. docs/limits.md says what happens at each. */

/** On disk and unpacked. An hour of PresentMon at 450 FPS is about 450 MB. */
export const maxCaptureBytes = 4 * 2 ** 30;

/** Real captures pack about ten to one, so a gzip file that unpacks this many times over is a bomb. */
export const maxGzipRatio = 200;

/** Up to this unpacked size any ratio is fine: a short run of equal frames packs a thousand to one. */
export const gzipRatioFromBytes = 16 * 2 ** 20;

/** How much of a file's start is searched for what tells its format. */
export const maxHeadLength = 1 << 16;

/** Titles and system information above a table's header. */
export const maxLinesAboveHeader = 100;

/** An unclosed quote or a missing line end must not grow memory without end. Also one value in JSON. */
export const maxRowLength = 1 << 18;

/** After this many empty or unusable rows on end, the rest of a table is not worth the wait. */
export const maxRowsWithoutFrame = 1 << 20;

/** A recording survives a line that is too long, but not one that shows no sign of ending. */
export const maxSkippedLineLength = 16 * 2 ** 20;

export const maxJsonDepth = 64;

/** Applications and swap chains in one PresentMon file. */
export const maxStreams = 4096;

/** Zone and counter columns in a CSV export, so that its header fits in `maxHeadLength` and it opens again. */
export const maxDetailColumns = 200;

/** Marks listed in one cell of a CSV export. A spreadsheet's cell holds 32,767 characters. */
export const maxMarksPerCell = 64;

/** What a recording may hold in memory while the disk is slower than the game. */
export const maxQueuedLength = 32 * 2 ** 20;
