import { Series } from '../series';

/** One row of PresentMon or its kin. Times are in ms, and NaN stands for what the file does not say. */
export interface Present {
  clockMs: number;
  /** 0 for a generated frame that has no time of its own. */
  frameMs: number;
  /** 1 if it reached the screen, and 0 if not. */
  shown: number;
  /** The time between the change of the screen that showed this frame and the change next to it. */
  displayMs: number;
  gpuMs: number;
  cpuMs: number;
  kind: Kind;
}

/** `afterRest` is a rendered frame that follows a time in which the program had nothing to draw. */
export const kinds = { rendered: 0, generated: 1, afterRest: 2 } as const;
export type Kind = (typeof kinds)[keyof typeof kinds];

/** A program's swap chain or window. */
export interface PresentTarget {
  application: string;
  processId: string;
  address: string;
}

export function bare(clockMs: number, frameMs: number): Present {
  return { clockMs, frameMs, shown: NaN, displayMs: NaN, gpuMs: NaN, cpuMs: NaN, kind: kinds.rendered };
}

/** Whether rows of no time are common enough to be generated frames, in a file that does not name them. */
export function zerosAreGenerated(frameTimesMs: readonly number[]): boolean {
  const zeros = frameTimesMs.filter((ms) => ms === 0).length;
  return zeros > 1 && zeros >= frameTimesMs.length / 5 && zeros < frameTimesMs.length;
}

/** Presents, kept as columns. */
export class PresentLog {
  private readonly clockMs = new Series();
  private readonly frameMs = new Series();
  private readonly shown = new Series();
  private readonly displayMs = new Series();
  private readonly gpuMs = new Series();
  private readonly cpuMs = new Series();
  private readonly kind = new Series();

  get length(): number {
    return this.frameMs.length;
  }

  push(present: Present): void {
    this.clockMs.push(present.clockMs);
    this.frameMs.push(present.frameMs);
    this.shown.push(present.shown);
    this.displayMs.push(present.displayMs);
    this.gpuMs.push(present.gpuMs);
    this.cpuMs.push(present.cpuMs);
    this.kind.push(present.kind || NaN);
  }

  at(index: number): Present {
    return {
      clockMs: this.clockMs.at(index),
      frameMs: this.frameMs.at(index),
      shown: this.shown.at(index),
      displayMs: this.displayMs.at(index),
      gpuMs: this.gpuMs.at(index),
      cpuMs: this.cpuMs.at(index),
      kind: (this.kind.at(index) || kinds.rendered) as Kind,
    };
  }
}
