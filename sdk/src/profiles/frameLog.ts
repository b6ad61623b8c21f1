import type { Sample } from '../../../protocol/profile';

/** Frames that wait for their samples. */
export const maxUnsampledFrames = 8192;

interface Playing {
  fromMs: number;
  toMs: number;
}

/** When the recent frames took place, on the stream's clock. */
export class FrameLog {
  /** The end of the newest frame. */
  endMs = -Infinity;
  readonly startsMs: number[] = [];
  /** Frames that follow each other with no gap are one item. */
  private playing: Playing[] = [];

  add(whenMs: number, durationMs: number): void {
    const last = this.playing.at(-1);
    this.endMs = whenMs + durationMs;
    if (last && Math.abs(whenMs - last.toMs) < 0.001) last.toMs = this.endMs;
    else this.playing.push({ fromMs: whenMs, toMs: this.endMs });
    if (this.startsMs.push(whenMs) > maxUnsampledFrames) this.startsMs.splice(0, maxUnsampledFrames / 2);
    if (this.playing.length > maxUnsampledFrames) this.playing.splice(0, maxUnsampledFrames / 2);
  }

  /** The parts of samples that lie in frames. What a game does in a gap is in no figure, and so in no profile. */
  withinFrames(samples: readonly Sample[]): Sample[] {
    const within: Sample[] = [];
    let first = 0;
    for (const sample of samples) {
      const endMs = sample.when + sample.duration;
      while (this.playing[first]?.toMs <= sample.when) first++;
      for (let at = first; this.playing[at]?.fromMs < endMs; at++) {
        const when = Math.max(sample.when, this.playing[at].fromMs);
        within.push({ ...sample, when, duration: Math.min(endMs, this.playing[at].toMs) - when });
      }
    }
    return within;
  }
}
