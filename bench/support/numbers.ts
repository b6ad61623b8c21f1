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
