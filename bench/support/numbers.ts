export { median } from '../../src/frames/search';

/** By nearest rank. */
export function percentile(values: ArrayLike<number>, percent: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.max(Math.ceil((sorted.length * percent) / 100) - 1, 0)];
}

export function timeMs(run: () => unknown): number {
  const startMs = performance.now();
  run();
  return performance.now() - startMs;
}

export function megabytes(bytes: number): number {
  return bytes / 2 ** 20;
}

/** The longest that the event loop went without a turn during `work`. */
export async function longestHoldMs(work: () => Promise<unknown>): Promise<number> {
  let [longestMs, lastMs] = [0, performance.now()];
  const look = () => {
    longestMs = Math.max(longestMs, performance.now() - lastMs);
    lastMs = performance.now();
  };
  const timer = setInterval(look, 1);
  await work();
  clearInterval(timer);
  look();
  return longestMs;
}
