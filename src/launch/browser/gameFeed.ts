import type { Frame, GameMessage, Notice } from '../../../protocol/messages';

/** Evidence waits for its frames. Past this, as while a game is paused, the oldest is sent without them. */
export const maxHeldEvidence = 1024;

/** How many frames' starts are kept, which is enough for a window of samples at any frame rate. */
const recentFrames = 2048;

/** A stretch of the stream's clock in which we held the page's thread. */
export interface OwnStall {
  fromNs: number;
  toNs: number;
}

/** The stream of one run of a page. It makes our own stalls gaps, and sends evidence after the frames it covers. */
export class GameFeed {
  /** The starts of the latest frames, in ns. */
  readonly frameStarts: number[] = [];
  private stalls: OwnStall[] = [];
  private overhead?: OwnStall;
  private held: { notice: Notice; endNs: number }[] = [];
  private framesEndNs = 0;
  private isOpen = true;

  constructor(private readonly send: (message: GameMessage) => void) {}

  /** Takes what the page itself says. */
  pass(message: GameMessage): void {
    if (Array.isArray(message)) this.passFrame(message);
    else if (this.isOpen || message.type !== 'freeze') this.send(message);
  }

  /** Takes evidence about the time up to `endNs`. */
  addEvidence(notice: Notice, endNs: number): void {
    this.held.push({ notice, endNs });
    this.release(this.framesEndNs);
  }

  /** The frames that overlap `stall` are left out. Its end may be filled in later. */
  leaveOut(stall: OwnStall): void {
    this.stalls.push(stall);
  }

  /** Takes a stall too brief to be a gap. If it lies within one frame, it is that frame's overhead. */
  addOverhead(stall: OwnStall): void {
    this.overhead = stall;
  }

  /** Later frames would have no evidence, and would hold the cost of our last reading. */
  endFrames(): void {
    this.isOpen = false;
  }

  flush(): void {
    this.release(Infinity);
  }

  private passFrame(frame: Frame): void {
    if (!this.isOpen) return;
    const [when, duration, detail] = frame;
    this.stalls = this.stalls.filter(({ toNs }) => toNs > when);
    if (this.stalls.some(({ fromNs }) => fromNs < when + duration))
      return this.send({ type: 'pause', reason: 'profiler' });
    if (this.frameStarts.push(when) > 2 * recentFrames) this.frameStarts.splice(0, recentFrames);
    const { fromNs = -1, toNs = -1 } = this.overhead ?? {};
    const hasOverhead = fromNs >= when && toNs <= when + duration;
    this.send(hasOverhead ? [when, duration, { ...detail, overhead: toNs - fromNs }] : frame);
    this.release((this.framesEndNs = when + duration));
  }

  private release(untilNs: number): void {
    if (this.held.length === 0) return;
    const excess = this.held.length - maxHeldEvidence;
    const all = this.held;
    this.held = [];
    all.forEach((item, at) =>
      item.endNs <= untilNs || at < excess ? this.send(item.notice) : this.held.push(item),
    );
  }
}
