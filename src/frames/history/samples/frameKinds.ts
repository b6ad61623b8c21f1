/** Sorts time by the kind of frame that it fell in. */
import type { Range } from '../../range';
import { isSlow } from '../../slowFrame';
import type { Run } from '../axis';
import type { Timeline } from '../timeline';

/** A hitch is counted apart from the other slow frames. */
export const [goodKind, slowKind, hitchKind] = [0, 1, 2];
export const kinds = 3;

/** One number for each kind of frame. */
export type ByKind = [good: number, slow: number, hitch: number];

/** The frames that samples are sorted by. */
export interface JudgedFrames {
  readonly timeline: Timeline;
  readonly all: Range;
  runAt(ms: number): Run | undefined;
}

/** `frameShare` is the part of its frame that the piece of time makes up. */
type PieceVisitor = (kind: number, fromMs: number, toMs: number, frameShare: number) => void;

/** Cuts stretches of time, which must come in order, at the edges of frames. Time in a gap is in no piece. */
export class FrameCutter {
  private index: number;
  private startMs = -Infinity;
  private endMs = -Infinity;
  private kind = goodKind;
  private run?: Run;

  constructor(
    private readonly frames: JudgedFrames,
    fromMs: number,
  ) {
    const { timeline } = frames;
    this.index = Math.max(timeline.indexAt(fromMs), timeline.firstIndex) - 1;
  }

  cut(fromMs: number, toMs: number, visit: PieceVisitor): void {
    for (;;) {
      const beginMs = Math.max(fromMs, this.startMs);
      const endMs = Math.min(toMs, this.endMs);
      if (endMs > beginMs) visit(this.kind, beginMs, endMs, (endMs - beginMs) / (this.endMs - this.startMs));
      if (this.endMs >= toMs || this.index + 1 >= this.frames.timeline.endIndex) return;
      fromMs = Math.max(fromMs, this.endMs);
      this.advance();
    }
  }

  /** The kind of the frame that holds `ms`, or undefined in a gap. */
  kindAt(ms: number): number | undefined {
    while (this.endMs <= ms && this.index + 1 < this.frames.timeline.endIndex) this.advance();
    return ms >= this.startMs && ms < this.endMs ? this.kind : undefined;
  }

  private advance(): void {
    const { timeline } = this.frames;
    const index = ++this.index;
    this.startMs = timeline.startAt(index);
    this.endMs = this.startMs + timeline.durationAt(index);
    if (!this.run || this.startMs > this.run.range.toMs) this.run = this.frames.runAt(this.startMs);
    const ownMs = this.endMs - this.startMs - timeline.overheadAt(index);
    if (timeline.isHitch(index)) this.kind = hitchKind;
    else this.kind = isSlow(ownMs, this.run?.budgetMs ?? Infinity) ? slowKind : goodKind;
  }
}
