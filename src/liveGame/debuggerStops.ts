/** If no long frame arrives within this time after a debugger resumes, what it stopped was another program. */
const claimWithinMs = 2000;
const minStopMs = 50;
const maxUnclaimedStops = 64;

/** The editor hears of a stop late, so a frame may be a little shorter than the stop that fell in it. */
const minStopShare = 0.9;

/**
 * Tells a frame that a debugger held from a hitch, for games that cannot tell for themselves: pages and native
 * engines. The editor knows when it stopped something, but not that it was the game; the frame's length shows that.
 */
export class DebuggerStops {
  private stoppedAtMs?: number;
  private resumedAtMs = -Infinity;
  /** Stops that no frame has claimed, oldest first. A stopped engine sends its frames late, several at once. */
  private lengthsMs: number[] = [];
  private previousFrameMs = 0;
  private isToldByGame = false;

  get isStopped(): boolean {
    return this.stoppedAtMs !== undefined;
  }

  stop(): void {
    this.forgetOldStops();
    this.stoppedAtMs ??= performance.now();
  }

  resume(): void {
    if (this.stoppedAtMs === undefined) return;
    this.resumedAtMs = performance.now();
    if (this.lengthsMs.push(this.resumedAtMs - this.stoppedAtMs) > maxUnclaimedStops) this.lengthsMs.shift();
    this.stoppedAtMs = undefined;
  }

  /** Call this when the game has reported a stop as a gap. None of its frames will then contain that stop. */
  toldByGame(): void {
    this.isToldByGame = true;
  }

  /** Call this with every frame. It tells whether a debugger's stop fell in that frame. */
  held(frameMs: number): boolean {
    if (this.isToldByGame) this.lengthsMs = [];
    this.isToldByGame = false;
    const held = frameMs >= Math.max(minStopMs, 2 * this.previousFrameMs) && this.claimStops(frameMs);
    if (!held) this.previousFrameMs = frameMs;
    return held;
  }

  private claimStops(frameMs: number): boolean {
    this.forgetOldStops();
    let leftMs = frameMs / minStopShare;
    const unclaimed = this.lengthsMs.filter((lengthMs) => {
      if (lengthMs > leftMs) return true;
      leftMs -= lengthMs;
      return false;
    });
    const claimed = unclaimed.length < this.lengthsMs.length;
    this.lengthsMs = unclaimed;
    return claimed;
  }

  private forgetOldStops(): void {
    if ((this.stoppedAtMs ?? performance.now()) - this.resumedAtMs > claimWithinMs) this.lengthsMs = [];
  }
}
