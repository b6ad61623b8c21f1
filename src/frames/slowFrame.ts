import { slowFactor } from '../../protocol/limits';

/** Unlike a hitch, a slow frame need not stand out: at a steady 25 FPS every frame is one. */
export function isSlow(frameMs: number, budgetMs: number): boolean {
  return frameMs > slowFactor * budgetMs;
}
