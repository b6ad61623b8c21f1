/** The frame that held a stop arrives soon after the game resumes, or the stop was another program's. */
const claimWithinMs = 2000;
const minStopMs = 50;

/**
 * Tells a frame that a debugger held from a hitch, for games that cannot tell for themselves: pages and native
 * engines. The editor knows when it stopped something, but not that it was the game; the frame's length shows that.
 */
export class DebuggerStops {
  private stoppedAtMs?: number;
  private last?: { lengthMs: number; endedAtMs: number };
  private previousFrameMs = 0;

  get isStopped(): boolean {
    return this.stoppedAtMs !== undefined;
  }

  stop(): void {
    this.stoppedAtMs ??= performance.now();
  }

  resume(): void {
    if (this.stoppedAtMs === undefined) return;
    const endedAtMs = performance.now();
    this.last = { lengthMs: endedAtMs - this.stoppedAtMs, endedAtMs };
    this.stoppedAtMs = undefined;
  }

  /** Call it with every frame. */
  held(frameMs: number): boolean {
    const { last, previousFrameMs } = this;
    this.previousFrameMs = frameMs;
    if (!last) return false;
    const isRecent = performance.now() - last.endedAtMs <= claimWithinMs;
    const held = isRecent && frameMs >= Math.max(0.9 * last.lengthMs, minStopMs, 2 * previousFrameMs);
    if (held || !isRecent) this.last = undefined;
    return held;
  }
}
