import type { Frame } from '../../../../protocol/messages';

/** Stretches of frames with gaps between them. LocalEvidence is never held back for as long as this many take. */
export const maxFrameStretches = 1024;

/** Frames that are this close follow one another. Their times have been rounded. */
const joinedWithinMs = 0.01;

/** Times are in ms, on the stream's clock. */
export interface Interval {
  fromMs: number;
  toMs: number;
}

export function middleOf({ fromMs, toMs }: Interval): number {
  return (fromMs + toMs) / 2;
}

/** The time that a page's frames have covered. What happened in the gaps between them is of no use to a viewer. */
export class FrameCoverage {
  private readonly stretches: Interval[] = [];

  /** The end of the latest frame. */
  get toMs(): number {
    return this.stretches.at(-1)?.toMs ?? -Infinity;
  }

  add([when, duration]: Frame): void {
    const [fromMs, toMs] = [when / 1e6, (when + duration) / 1e6];
    const last = this.stretches.at(-1);
    if (last && Math.abs(fromMs - last.toMs) < joinedWithinMs) last.toMs = toMs;
    else if (this.stretches.push({ fromMs, toMs }) > maxFrameStretches) this.stretches.shift();
  }

  /** The parts of an interval that lie in frames, in order. */
  partsOf({ fromMs, toMs }: Interval): Interval[] {
    const first = this.stretches.findLastIndex((stretch) => stretch.toMs <= fromMs) + 1;
    return this.stretches
      .slice(first)
      .filter((stretch) => stretch.fromMs <= toMs)
      .map((stretch) => ({ fromMs: Math.max(stretch.fromMs, fromMs), toMs: Math.min(stretch.toMs, toMs) }));
  }
}
