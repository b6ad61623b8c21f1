import { freezeAfterMs } from '../../../protocol/limits';
import type { RingTimer } from '../core/ringTimer';

/**
 * Tells a game that ends in a freeze from one that has only stopped calling `frame()`, and then waited for its timers
 * and connections to finish.
 */
export class Ending {
  private turnedMs = performance.now();
  /** When the event loop last came back from being held for as long as a freeze. */
  private heldUntilMs = -Infinity;
  private ranDry = false;
  private readonly onBeforeExit = () => {
    this.onLoopTurn();
    this.ranDry = true;
  };

  constructor(private readonly timer: RingTimer) {
    process.on('beforeExit', this.onBeforeExit);
  }

  /** Call it from a timer, several times a second. */
  onLoopTurn(): void {
    const nowMs = performance.now();
    if (Math.min(nowMs - this.turnedMs, this.timer.runningMs) >= freezeAfterMs) this.heldUntilMs = nowMs;
    this.turnedMs = nowMs;
    this.ranDry = false;
  }

  /** Whether the process is exiting because it has nothing left to do, and was never held since its last frame began. */
  get isIdleExit(): boolean {
    return this.ranDry && performance.now() - this.heldUntilMs > this.timer.runningMs;
  }

  dispose(): void {
    process.off('beforeExit', this.onBeforeExit);
  }
}
