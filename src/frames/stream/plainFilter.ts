import { elapsed, isOutOfOrder, type Pair } from './pair';
import type { UnitReading } from './plainUnits';
import { nsPer } from '../units';

/** A duration may pass the time around it by this much, for a sender that stamps its frames late. */
const slackNs = 100 * nsPer.ms;

/**
 * Leaves out a line whose timestamp or duration its neighbours contradict. A line that stands out waits for
 * the next, which shows whether it was a real hitch; any other goes on at once.
 */
export class PlainFilter {
  private last?: Pair;
  private held?: Pair;

  constructor(
    private readonly reading: UnitReading,
    private readonly accept: (pair: Pair) => void,
    private readonly refuse: (reason: string, pair: Pair) => void,
  ) {}

  get heldSinceMs(): number | undefined {
    return this.held?.arrivalMs;
  }

  add(pair: Pair): void {
    this.release(pair);
    if (this.standsOut(pair)) this.held = pair;
    else this.accept((this.last = pair));
  }

  /** Without `next`, there is no evidence against the line that waits. */
  release(next?: Pair): void {
    const { held } = this;
    if (!held) return;
    this.held = undefined;
    const reason = next && this.whyWild(held, next);
    if (reason) this.refuse(reason, held);
    else this.accept((this.last = held));
  }

  private standsOut(pair: Pair): boolean {
    const { usualStepNs, durationUnit } = this.reading;
    const stepNs = this.stepNs(this.last, pair);
    return stepNs < 0 || Math.max(stepNs, pair.duration * nsPer[durationUnit]) > 2 * usualStepNs;
  }

  private whyWild(pair: Pair, next: Pair): string | undefined {
    const { clockIsSound, tickNs, durationUnit } = this.reading;
    if (isOutOfOrder(this.last, pair, next)) return 'a start time is out of order';
    // The timestamp may be of the frame's start or of its end, so either step can be the frame's.
    const stepsNs = [this.stepNs(this.last, pair), this.stepNs(pair, next)];
    if (!clockIsSound || Math.min(...stepsNs) < 0) return undefined;
    const fits = pair.duration * nsPer[durationUnit] <= 2 * (Math.max(...stepsNs) + tickNs) + slackNs;
    return fits ? undefined : 'a duration is far longer than the time that passed';
  }

  private stepNs(from: Pair | undefined, to: Pair): number {
    return from ? elapsed(from, to) * nsPer[this.reading.whenUnit] : 0;
  }
}
