import type { FrameDetail } from '../../../protocol/messages';
import type { Feed } from '../feed';
import { DisplayPacing } from './displayPacing';
import { kinds, type Present } from './present';

/** Makes rendered frames of one stream's rows. A generated frame only adds to how many were displayed. */
export class PresentFrames {
  private readonly pacing: DisplayPacing;
  private previous?: Present;
  /** The latest rendered frame, which waits for the generated rows that belong to it. */
  private waiting?: Present;
  /** Generated rows that belong to the next rendered frame. */
  private leadingMs = 0;
  private leadingShown = 0;
  private hasGenerated = false;

  constructor(private readonly feed: Feed) {
    this.pacing = new DisplayPacing(feed, (frame) => this.emit(frame));
  }

  add(present: Present): void {
    const isRepeat = !!this.previous && repeats(present, this.previous);
    const isGenerated = present.kind === kinds.generated || (isRepeat && this.leadingMs === 0);
    const ownMs = isRepeat ? 0 : present.frameMs;
    this.previous = present;
    if (isGenerated) return this.addGenerated(present, ownMs);
    this.release();
    const isPlain = this.leadingMs === 0 && !this.hasGenerated;
    this.waiting = isPlain
      ? present
      : { ...present, frameMs: this.leadingMs + ownMs, shown: this.leadingShown + shownOf(present) };
    this.leadingMs = this.leadingShown = 0;
  }

  /** Passes on every frame that is held. Later rows begin a new run. */
  flush(): void {
    this.release();
    this.pacing.flush();
    this.previous = undefined;
    this.leadingMs = this.leadingShown = 0;
  }

  private addGenerated(present: Present, ownMs: number): void {
    const { waiting } = this;
    this.hasGenerated = true;
    if (waiting && ownMs === 0 && this.leadingMs === 0) {
      this.waiting = { ...waiting, shown: shownOf(waiting) + shownOf(present) };
    } else {
      this.leadingMs += ownMs;
      this.leadingShown += shownOf(present);
    }
  }

  private release(): void {
    if (this.waiting) this.pacing.add(this.waiting);
    this.waiting = undefined;
  }

  private emit({ clockMs, frameMs, shown, gpuMs, cpuMs, kind }: Present): void {
    if (kind === kinds.afterRest) this.feed.say({ type: 'pause', reason: 'idle' });
    let detail: FrameDetail | undefined;
    if (shown >= 0) detail = { displayed: shown };
    if (gpuMs > 0) (detail ??= {}).gpu = gpuMs;
    if (cpuMs > 0) (detail ??= {}).work = cpuMs;
    this.feed.frame(clockMs, frameMs, detail);
  }
}

/** A file that names generated frames but does not follow them to the screen has a row for each that was shown. */
function shownOf({ shown }: Present): number {
  return Number.isNaN(shown) ? 1 : shown;
}

/** A present that reaches the screen several times has a row for each, all with the same time. */
function repeats(present: Present, previous: Present): boolean {
  if (present.frameMs !== previous.frameMs) return false;
  const hasClock = !Number.isNaN(present.clockMs);
  if (hasClock && present.clockMs !== previous.clockMs) return false;
  const isBrief = present.displayMs < 0.75 * present.frameMs;
  if (previous.kind === kinds.generated) return hasClock || isBrief || Number.isNaN(present.displayMs);
  return hasClock && (isBrief || present.kind === kinds.generated);
}
