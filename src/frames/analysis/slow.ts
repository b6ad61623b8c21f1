/** The CPU or the GPU is the limit of a frame if it was busy for this share of it. */
const busyShare = 0.75;

export const bounds = ['cpu', 'gpu', 'waiting', 'unknown'] as const;

/** What limits slow frames. */
export type Bound = (typeof bounds)[number];

export function isBusy(busyMs: number, frameMs: number): boolean {
  return busyMs >= busyShare * frameMs;
}

/** `workMs` and `gpuMs` are NaN where they are not known. */
export function boundOfFrame(frameMs: number, workMs: number, gpuMs: number, budgetMs: number): Bound {
  // The GPU comes first, because a CPU that waits for it inside a call looks busy too.
  if (isBusy(gpuMs, frameMs)) return 'gpu';
  if (isBusy(workMs, frameMs)) return 'cpu';
  // Under vsync, 18 ms of either makes a frame of 33.
  const longestMs = Math.max(workMs || 0, gpuMs || 0);
  if (longestMs > budgetMs && longestMs >= frameMs / 2) return longestMs === gpuMs ? 'gpu' : 'cpu';
  return workMs >= 0 && !isBusy(workMs + (gpuMs || 0), frameMs) ? 'waiting' : 'unknown';
}
