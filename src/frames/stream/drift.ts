import type { StatedFrame } from './sources';

/** A sender that times its frames apart from its timestamps leaves a little of each out. */
const untimedShare = 0.01;

/** A smaller mismatch is noise, however short the frames. */
const minMismatchMs = 2;

/** The slack, as a share of one frame. It is less than a whole frame, so that a single missed refresh is seen. */
const steadySlackShare = 0.7;

export type Mismatch = 'late' | 'early';

/**
 * Follows how far a clock has run ahead of the sum of the durations, or behind it. A timestamp may be taken
 * anywhere in its own frame and rounded to a tick, and only what that cannot explain is a mismatch.
 */
export class Drift {
  tick = 0;
  /** Whether the timestamps are known to move about within their frames. */
  wanders = false;
  /** How far the clock has gained since it was furthest behind, and the duration of the frame then. */
  private gained = 0;
  private durationAtLeast = 0;
  /** How far it has lost since it was furthest ahead, even if that timestamp ended its frame. */
  private lost = 0;
  private readonly minMismatch: number;

  constructor(perMs: number) {
    this.minMismatch = minMismatchMs * perMs;
  }

  /** Takes the row only if it agrees. `reach` is how long after its frame's start the timestamp may be. */
  add({ step, joins, duration, previousDuration }: StatedFrame, reach = duration): Mismatch | undefined {
    if (!joins) return this.restart(duration);
    const [excess, untimed] = [step - previousDuration, untimedShare * previousDuration];
    const gained = this.gained + excess - untimed;
    const lost = this.lost - excess - untimed;
    const slack = this.wanders
      ? reach + this.minMismatch
      : Math.max(reach - (1 - steadySlackShare) * Math.min(duration, this.durationAtLeast), this.minMismatch);
    if (gained > slack + this.tick) return 'late';
    // A clock that has not ticked may yet catch up.
    if (step !== 0 && lost > this.minMismatch + this.tick) return 'early';
    if (gained <= 0) this.durationAtLeast = duration;
    this.gained = Math.max(gained, 0);
    this.lost = Math.max(lost, -reach);
    return undefined;
  }

  restart(duration: number): undefined {
    this.gained = 0;
    this.durationAtLeast = duration;
    this.lost = -duration;
  }
}
