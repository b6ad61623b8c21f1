import type { PauseReason } from '../../../protocol/messages';
import { overheadRecord, type Ring, signalSlot } from './ring';
import { TrackTimer } from './trackTimer';
import { RingWriter } from './writer';

/** Shorter work is within the noise of a frame. */
const minOverheadMs = 0.05;

/** Times frames into a ring, through which another thread also watches the frame under way and signals the game. */
export class RingTimer extends TrackTimer {
  /** Called between frames when the ring's signal is up. */
  onSignal?: () => void;
  readonly #ring: Ring;
  #isBetweenFrames = false;

  constructor(ring: Ring, gameOriginMs?: number) {
    super(new RingWriter(ring), gameOriginMs);
    this.#ring = ring;
    ring.frameStartMs[0] = NaN;
  }

  /** From this thread's clock to the stream's. */
  get skewMs(): number {
    return this.streamNs(0) / 1e6;
  }

  /** How long the frame under way has run. Not a time if none is. */
  get runningMs(): number {
    return this.startMs >= 0 ? performance.now() - this.startMs : NaN;
  }

  /** Does work of our own, which must not count against the frame that it falls in. */
  asOverhead(work: () => void): void {
    const fromMs = performance.now();
    work();
    const durationMs = performance.now() - fromMs;
    if (durationMs >= minOverheadMs) this.addRecord(overheadRecord, fromMs + this.skewMs, durationMs);
  }

  /** Writes a record of two values, unless the ring is full. */
  addRecord(kind: number, first: number, second: number): void {
    const { writer } = this;
    if (!writer.reserve(2)) return;
    writer.numbers.set([first, second], writer.add(kind));
    writer.publish();
  }

  /** Does long work of our own in a gap. That is possible only as a frame begins, so that it can begin again. */
  asGap(reason: PauseReason, work: () => void): void {
    if (!this.#isBetweenFrames || !(this.startMs >= 0)) return this.asOverhead(work);
    this.#ring.frameStartMs[0] = -Infinity;
    this.writer.send({ type: 'pause', reason });
    try {
      this.asOverhead(work);
    } finally {
      this.#ring.frameStartMs[0] = this.startMs = performance.now();
    }
  }

  protected override betweenFrames(): void {
    this.#ring.frameStartMs[0] = this.startMs;
    if (!this.#ring.state[signalSlot]) return;
    this.#ring.skewMs[0] = this.skewMs;
    this.#isBetweenFrames = true;
    try {
      this.onSignal?.();
    } finally {
      this.#isBetweenFrames = false;
    }
  }
}
