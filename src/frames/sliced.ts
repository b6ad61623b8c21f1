/** Long work that pauses now and then, so that whoever runs it can give the event loop a turn. */
export type Sliced<Result> = Generator<void, Result>;

const sliceMs = 4;

export function runAtOnce<Result>(work: Sliced<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** `breathe` is awaited every few milliseconds, and may throw to cancel. */
export async function runInSlices<Result>(
  work: Sliced<Result>,
  breathe: () => Promise<unknown>,
): Promise<Result> {
  for (let sliceStartMs = Date.now(); ;) {
    const step = work.next();
    if (step.done) return step.value;
    if (Math.abs(Date.now() - sliceStartMs) < sliceMs) continue;
    await breathe();
    sliceStartMs = Date.now();
  }
}
