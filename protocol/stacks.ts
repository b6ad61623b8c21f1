/** Brings stacks within the limits of a message, by leaving out what tells least. */
import { maxStackDepth, maxStacksPerFrame } from './limits';
import type { Stack } from './messages';

/** Of a stack that is too deep, this many innermost calls are kept, and then the outermost. */
const keptInnerCalls = 8;

/** The ends of a deep stack say what ran and why, so its middle calls are left out. */
export function withoutMiddleCalls<Call>(calls: readonly Call[]): Call[] {
  if (calls.length <= maxStackDepth) return [...calls];
  return [...calls.slice(0, keptInnerCalls), ...calls.slice(keptInnerCalls - maxStackDepth)];
}

/** Leaves out the briefest stacks of a frame that has too many. */
export function longestStacks(stacks: Stack[]): Stack[] {
  if (stacks.length <= maxStacksPerFrame) return stacks;
  return stacks.toSorted((a, b) => b.duration - a.duration).slice(0, maxStacksPerFrame);
}
