import type { Notice } from '../../../protocol/messages';
import { charsPerRecord, readSlot, type Ring, textRecord, writtenSlot } from './ring';

/** A message of this length still fits the smallest ring. */
export const maxMessageLength = 1 << 17;

/** Where a track's records and notices wait, in order, to be sent. */
export interface Writer {
  readonly numbers: Float64Array;
  /** Whether `records` more fit. */
  reserve(records: number): boolean;
  /**
   * Adds a record, and gives the place in `numbers` for its three values. The caller stores them, since
   * passing a fraction to a call that is not inlined makes an object of it.
   */
  add(kind: number): number;
  /** What has been added so far is whole, and may be read. */
  publish(): void;
  /** While there is no room, only the latest notice of each type and `key` is kept. */
  send(notice: Notice, key?: string): void;
  warn(message: string): void;
  /** Gives the name that records mean by `id`. */
  text(id: number, name: string): void;
}

/** The recording end of a ring. Nothing is seen by the other end until `publish`. */
export class RingWriter implements Writer {
  readonly numbers: Float64Array;
  readonly #state: Int32Array;
  readonly #chars: Uint16Array;
  #written: number;
  /** How far the other end had read when it was last asked. It is asked again only when the ring seems full. */
  #read: number;
  /** Text that found the ring full. The latest of each key is kept, so it is bounded as the keys are. */
  readonly #waiting = new Map<string | number, string>();
  #isWaiting = false;

  constructor(ring: Ring) {
    this.#state = ring.state;
    this.#chars = ring.chars;
    this.numbers = ring.numbers;
    this.#written = ring.state[writtenSlot];
    this.#read = Atomics.load(ring.state, readSlot);
  }

  /** Whether `records` more fit. None do while text is waiting, since they may depend on it. */
  reserve(records: number): boolean {
    if (this.#isWaiting) this.#writeWaiting();
    return !this.#isWaiting && this.#fits(records);
  }

  add(kind: number): number {
    const at = (this.#written * 4) & (this.numbers.length - 1);
    this.numbers[at] = kind;
    this.#written = (this.#written + 1) | 0;
    return at + 1;
  }

  publish(): void {
    Atomics.store(this.#state, writtenSlot, this.#written);
  }

  send(notice: Notice, key = ''): void {
    const line = JSON.stringify(notice);
    if (line.length > maxMessageLength) this.warn(`A ${notice.type} message is too long.`);
    else this.text(notice.type + key, line);
  }

  warn(message: string): void {
    this.send({ type: 'warning', message });
  }

  /** A numeric key is the id of a name. */
  text(key: string | number, text: string): void {
    this.#waiting.delete(key);
    this.#waiting.set(key, text);
    this.#writeWaiting();
  }

  #fits(records: number): boolean {
    const mostUnread = this.numbers.length / 4 - records;
    if (((this.#written - this.#read) | 0) > mostUnread) this.#read = Atomics.load(this.#state, readSlot);
    return ((this.#written - this.#read) | 0) <= mostUnread;
  }

  #writeWaiting(): void {
    this.#isWaiting = true;
    for (const [key, text] of this.#waiting) {
      const records = Math.ceil(text.length / charsPerRecord);
      if (!this.#fits(records + 2)) return;
      this.numbers.set([text.length, +key || 0], this.add(textRecord));
      for (let i = 0; i < text.length; i++) {
        this.#chars[(this.#written * charsPerRecord + i) & (this.#chars.length - 1)] = text.charCodeAt(i);
      }
      this.#written = (this.#written + records) | 0;
      this.#waiting.delete(key);
      this.publish();
    }
    this.#isWaiting = false;
  }
}
