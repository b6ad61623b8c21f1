/**
 * A queue of numbers from one thread that records to one that encodes, with no lock. A record is four
 * doubles, of which the first is its kind. Text follows its record as UTF-16.
 */
export interface Ring {
  /** By the `…Slot` indexes below. */
  readonly state: Int32Array;
  /** One value: when the frame under way began. NaN if none is, and -Infinity during a pause. */
  readonly frameStartMs: Float64Array;
  /** One value: what leads from the game's clock to the stream's, which differ in a game that calls `record()`. */
  readonly skewMs: Float64Array;
  readonly numbers: Float64Array;
  readonly chars: Uint16Array;
}

/** Counts of records, which wrap at 2^32. */
export const writtenSlot = 0;
export const readSlot = 1;
/** Not zero when the game should stop by between two frames. */
export const signalSlot = 2;

/** when, duration, work. It ends the zones and counters written before it. */
export const frameRecord = 0;
/** name id, offset, duration */
export const zoneRecord = 1;
/** name id, value */
export const counterRecord = 2;
/** frames */
export const droppedRecord = 3;
/** zones */
export const zonesDroppedRecord = 4;
/** length, name id. An id of 0 means that the text is a whole message. */
export const textRecord = 5;
/** when, duration of work that sampling did on the game's thread */
export const overheadRecord = 6;
/** when, duration of a garbage collection */
export const collectionRecord = 7;
/** when on the thread's own clock, and the CPU time that the thread has used so far */
export const cpuTimeRecord = 8;

export const charsPerRecord = 16;
const recordBytes = 32;
const headerBytes = 32;

/** `records` is a power of two. */
export function ringBytes(records: number): number {
  return headerBytes + records * recordBytes;
}

export function openRing(buffer: ArrayBufferLike): Ring {
  return {
    state: new Int32Array(buffer, 0, 4),
    frameStartMs: new Float64Array(buffer, 16, 1),
    skewMs: new Float64Array(buffer, 24, 1),
    numbers: new Float64Array(buffer, headerBytes),
    chars: new Uint16Array(buffer, headerBytes),
  };
}
