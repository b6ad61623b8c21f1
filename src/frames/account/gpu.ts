/** The part of a frame in which the thread waited for the GPU, as far as the GPU's own time shows it. */
import type { FrameFacts } from './facts';

/** The GPU limits a frame if it was busy for this share of it. */
const busyShare = 0.75;

/** A thread that waits for the GPU inside a call is busy for little longer than the GPU is. */
const spinShare = 0.9;

function limitsFrame({ gpuMs, frameMs }: FrameFacts, threadMs: number): boolean {
  return gpuMs >= busyShare * frameMs && gpuMs >= spinShare * threadMs;
}

/**
 * The GPU comes before the game's code, because a thread that waits for it inside a call looks busy too, and
 * because code that runs beside a GPU which fills the frame is not what makes that frame long.
 */
export function gpuBeforeCodeMs(frame: FrameFacts, codeMs: number): number {
  return codeMs > frame.frameMs / 2 && limitsFrame(frame, codeMs) ? frame.gpuMs : 0;
}

/** How much of `restMs`, in which the thread was not seen to run, it waited for the GPU. */
export function gpuAfterCodeMs(frame: FrameFacts, restMs: number): number {
  const { gpuMs, frameMs, budgetMs } = frame;
  const threadMs = frameMs - restMs;
  if (limitsFrame(frame, 0)) return restMs;
  // Under vsync, 18 ms on the GPU make a frame of 33. So do a thread and a GPU that take turns.
  const takeTurns = threadMs <= budgetMs && threadMs + gpuMs >= busyShare * frameMs;
  return frame.isSlow && (gpuMs > budgetMs || takeTurns) ? gpuMs : 0;
}
