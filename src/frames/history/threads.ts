import { maxThreads } from '../../../protocol/limits';
import { threadShare } from '../limits';
import { Timeline, type TimelineLimits } from './timeline';

/** The tracks of a game's other threads, by name. A track goes on through restarts while there is room. */
export class Threads {
  readonly tracks = new Map<string, Timeline>();
  private readonly silentInThisRun = new Set<string>();
  private readonly limits: TimelineLimits;

  constructor({ maxFrames, maxDetailBytes }: TimelineLimits) {
    this.limits = { maxFrames: maxFrames * threadShare, maxDetailBytes: maxDetailBytes * threadShare };
  }

  /** Undefined if this run has too many threads already. */
  track(name: string): Timeline | undefined {
    this.silentInThisRun.delete(name);
    if (this.tracks.has(name)) return this.tracks.get(name);
    if (this.tracks.size >= maxThreads) {
      if (this.silentInThisRun.size === 0) return undefined;
      const [oldest] = this.silentInThisRun;
      this.remove(oldest);
    }
    const track = new Timeline(this.limits);
    this.tracks.set(name, track);
    return track;
  }

  beginRun(fromMs: number): void {
    for (const [name, track] of this.tracks) {
      track.beginRun();
      this.silentInThisRun.add(name);
      // A thread that ran on after its game's last frame would push its next frames out of place.
      if (track.indexFrom(fromMs) < track.endIndex) this.remove(name);
    }
  }

  private remove(name: string): void {
    this.tracks.delete(name);
    this.silentInThisRun.delete(name);
  }
}
