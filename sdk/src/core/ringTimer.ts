import { type Ring, signalSlot } from './ring';
import { TrackRecorder } from './trackRecorder';
import { RingWriter } from './writer';

export { toNs } from './trackRecorder';

/** Records into a ring, through which another thread also watches the frame under way and signals the game. */
export class Recorder extends TrackRecorder {
  /** Called between frames when the ring's signal is up. */
  onSignal?: () => void;
  readonly #ring: Ring;

  constructor(ring: Ring, gameOriginMs?: number) {
    super(new RingWriter(ring), gameOriginMs);
    this.#ring = ring;
    ring.frameStartMs[0] = NaN;
  }

  protected override betweenFrames(): void {
    this.#ring.frameStartMs[0] = this.startMs;
    if (this.#ring.state[signalSlot]) this.onSignal?.();
  }
}
