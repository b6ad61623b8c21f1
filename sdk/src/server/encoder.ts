import {
  charsPerRecord,
  collectionRecord,
  counterRecord,
  cpuTimeRecord,
  droppedRecord,
  frameRecord,
  overheadRecord,
  readSlot,
  type Ring,
  textRecord,
  writtenSlot,
  zoneRecord,
} from '../core/ring';
import { toNs } from '../core/trackTimer';
import type { Notice } from '../../../protocol/messages';

export interface LineSink {
  /** Whole lines, `count` of them frames. */
  frames(text: string, count: number): void;
  /** One line that is not a frame, without its newline. */
  notice(line: string): void;
  /**
   * Sees each frame before it is encoded. Returns the time in ms that sampling took from it, a negative
   * number to leave it out, or a notice to send in its place.
   */
  review?(whenMs: number, durationMs: number): number | Notice;
  /** Sampling took this time from the game. It comes before the frames that it fell in. */
  overhead?(whenMs: number, durationMs: number): void;
  collection?(whenMs: number, durationMs: number): void;
  /** The game's thread had used `ranMs` of CPU time by `atMs`, which is on its own clock. */
  cpuTime?(atMs: number, ranMs: number): void;
}

/** Text is handed on in pieces of about this length, so that a slow viewer can be skipped between them. */
const pieceLength = 1 << 15;

/**
 * Returns a function that turns all that the ring holds into lines, and tells how many records that was.
 * `thread` names the track, unless it is the game's own; `plain` leaves out each frame's detail.
 */
export function createEncoder(ring: Ring, sink: LineSink, thread?: string, plain?: boolean): () => number {
  const { state, numbers, chars } = ring;
  const quotedNames: string[] = [];
  const [before, after] =
    thread === undefined
      ? ['[', ']\n']
      : [`{"type":"thread","name":${JSON.stringify(thread)},"frame":[`, ']}\n'];

  return () => {
    const first = state[readSlot];
    const written = Atomics.load(state, writtenSlot);
    let read = first;
    let text = '';
    let count = 0;
    // Parts of the coming frame's detail, each item led by a comma.
    let zones = '';
    let counters = '';
    let detail = '';
    const handOn = () => {
      if (text) sink.frames(text, count);
      text = '';
      count = 0;
      Atomics.store(state, readSlot, read);
    };

    while (read !== written) {
      const at = (read * 4) & (numbers.length - 1);
      const kind = numbers[at];
      const a = numbers[at + 1];
      const b = numbers[at + 2];
      const c = numbers[at + 3];
      read = (read + 1) | 0;
      if (kind === frameRecord) {
        const review = sink.review?.(a, b) ?? 0;
        if (typeof review !== 'number') {
          handOn();
          sink.notice(JSON.stringify(review));
        } else if (review >= 0) {
          if (c >= 0) detail += `,"work":${toNs(c)}`;
          if (review) detail += `,"overhead":${toNs(review)}`;
          if (zones) detail += `,"zones":[${zones.slice(1)}]`;
          if (counters) detail += `,"counters":{${counters.slice(1)}}`;
          text += `${before}${toNs(a)},${toNs(b)}${detail && !plain ? `,{${detail.slice(1)}}` : ''}${after}`;
          if (thread === undefined) count++;
        }
        zones = counters = detail = '';
        if (text.length > pieceLength) handOn();
      } else if (kind === zoneRecord) {
        zones += `,[${quotedNames[a]},${toNs(b)},${toNs(c)}]`;
      } else if (kind === counterRecord) {
        counters += `,${quotedNames[a]}:${b}`;
      } else if (kind === textRecord) {
        let line = '';
        for (let i = 0; i < a; i++)
          line += String.fromCharCode(chars[(read * charsPerRecord + i) & (chars.length - 1)]);
        read = (read + Math.ceil(a / charsPerRecord)) | 0;
        handOn();
        if (b) quotedNames[b] = JSON.stringify(line);
        else sink.notice(line);
      } else if (kind === overheadRecord) {
        sink.overhead?.(a, b);
      } else if (kind === collectionRecord) {
        handOn();
        sink.collection?.(a, b);
      } else if (kind === cpuTimeRecord) {
        sink.cpuTime?.(a, b);
      } else if (kind === droppedRecord) {
        handOn();
        sink.notice(JSON.stringify({ type: 'dropped', frames: a, thread }));
      } else {
        detail = `,"zonesDropped":${a}`;
      }
    }
    handOn();
    return (written - first) | 0;
  };
}
