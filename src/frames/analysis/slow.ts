/** A frame may be this much over budget, since the frames of a game locked to vsync scatter around it. */
const slowFactor = 1.1;

/** The CPU or the GPU is the limit of a frame if it was busy for this share of it. */
const busyShare = 0.75;

/** Unlike a hitch, a slow frame need not stand out: at a steady 25 FPS every frame is one. */
export function isSlow(frameMs: number, budgetMs: number): boolean {
  return frameMs > slowFactor * budgetMs;
}

export function isBusy(busyMs: number, frameMs: number): boolean {
  return busyMs >= busyShare * frameMs;
}
