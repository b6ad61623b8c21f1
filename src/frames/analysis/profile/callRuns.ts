/** One call of a stack. Neighbouring samples whose calls have equal keys, from the outermost down, are in the same call. */
export interface KeyedCall<Label> {
  key: unknown;
  label: Label;
}

/** A stretch of time for which one call stayed on the stack. */
export interface CallRun<Label> extends KeyedCall<Label> {
  depth: number;
  fromMs: number;
  toMs: number;
  /** The length of its longest sample, whose label it has. */
  longestMs: number;
}

/** Samples that are closer than this touch. Saved recordings round their times to this much. */
export const touchMs = 0.011;

/** Joins samples, which must come in order of time, into the boxes of a flame chart. */
export class CallRuns<Label> {
  private readonly open: CallRun<Label>[] = [];

  /** A run is handed over once it has ended. */
  constructor(private readonly onRun: (run: CallRun<Label>) => void) {}

  /** `calls` has the outermost first. */
  add(calls: readonly KeyedCall<Label>[], fromMs: number, toMs: number): void {
    const { open } = this;
    let shared = 0;
    while (
      shared < calls.length &&
      open[shared]?.key === calls[shared].key &&
      fromMs - open[shared].toMs < touchMs
    )
      shared++;
    if (shared < open.length) this.end(shared);
    calls.forEach(({ key, label }, depth) => {
      const run = (open[depth] ??= { key, label, depth, fromMs, toMs, longestMs: 0 });
      run.toMs = toMs;
      if (toMs - fromMs > run.longestMs) [run.label, run.longestMs] = [label, toMs - fromMs];
    });
  }

  /** Ends the runs at `depth` and below. */
  end(depth = 0): void {
    for (const run of this.open.splice(depth)) this.onRun(run);
  }
}
