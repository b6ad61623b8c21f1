import type { Unit } from '../../../protocol/messages';
import { toMs } from '../units';

/** Places a game's times on the timeline's axis. */
export class Clock {
  constructor(
    private readonly unit: Unit,
    private readonly when: number,
    private readonly atMs: number,
  ) {}

  place(when: number): number {
    // Subtracting first keeps the precision of a clock that counts from the epoch.
    return this.atMs + toMs(when - this.when, this.unit);
  }

  ms(duration: number): number {
    return toMs(duration, this.unit);
  }
}
