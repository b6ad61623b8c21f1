import type { Site } from '../../../../protocol/messages';
import type { Sliced } from '../../sliced';
import { type KindFactors, weigh } from './costs';
import type { SampledFunction } from './functionIndex';
import type { ProfiledStack } from './rangeProfile';

/** Stacks that a flame graph shows under one heading, such as a thread's name. */
export interface FlameGroup {
  /** It stands in the place of an outermost call. Its `id` is negative. */
  heading?: SampledFunction;
  stacks: readonly ProfiledStack[];
}

/** One call in a flame graph. `left` and `width` are shares of the whole width. */
export interface FlameBar {
  called: SampledFunction;
  /** The place of its caller in the list, or -1. */
  parent: number;
  depth: number;
  left: number;
  width: number;
  cost: number;
  isWaiting: boolean;
  /** For a bar of waiting, the line of its function at which most of it was. */
  waitsAt?: Site;
}

export const maxBars = 800;

/** About two pixels. */
const minWidth = 0.002;

interface Branch {
  called: SampledFunction;
  stacks: ProfiledStack[];
  /** The place in each stack's `functions` of what this call calls. */
  calleeAt: number;
  cost: number;
  /** When slow frames are set against good ones, one stack's loss must not hide another's gain. */
  size: number;
}

/**
 * Lays out the calls under `zoom`, a path of function ids from the root, with the widest on the left. The calls on that
 * path fill the width. Callers come before their callees. Only the calls that are wide enough to draw are looked into.
 */
export function* flameOf(
  groups: FlameGroup[],
  factors: KindFactors,
  zoom: readonly number[],
): Sliced<FlameBar[]> {
  const bars: FlameBar[] = [];
  const branches: Branch[] = [];
  const addBars = (callees: Branch[], parent: number, parentSize: number) => {
    const { depth, width, left: firstLeft } = bars[parent] ?? { depth: -1, left: 0, width: 1 };
    let left = firstLeft;
    const zoomed = width === 1 ? callees.find(({ called }) => called.id === zoom[depth + 1]) : undefined;
    for (const branch of zoomed ? [zoomed] : callees) {
      const own = zoomed ? 1 : (width * branch.size) / parentSize;
      if (!(own >= minWidth) || bars.length >= maxBars) continue;
      const { called, cost, stacks, calleeAt } = branch;
      const { isWaiting, sites } = stacks.reduce((a, b) =>
        weigh(b.weights, factors) > weigh(a.weights, factors) ? b : a,
      );
      const waitsAt = isWaiting ? sites[calleeAt - 1] : undefined;
      bars.push({ called, parent, depth: depth + 1, left, width: own, cost, isWaiting, waitsAt });
      branches.push(branch);
      left += own;
    }
  };
  const roots = groups.flatMap(({ heading, stacks }) =>
    calleesOf(stacks, heading ? -1 : 0, factors, heading),
  );
  addBars(
    roots,
    -1,
    roots.reduce((sum, { size }) => sum + size, 0),
  );
  for (let at = 0; at < bars.length; at++) {
    const { stacks, calleeAt, size } = branches[at];
    addBars(calleesOf(stacks, calleeAt, factors), at, size);
    yield;
  }
  return bars;
}

/** Sorts stacks by the function that they have at `at`, or puts them all under `heading`. The widest comes first. */
function calleesOf(
  stacks: readonly ProfiledStack[],
  at: number,
  factors: KindFactors,
  heading?: SampledFunction,
): Branch[] {
  const branches = new Map<SampledFunction, Branch>();
  for (const stack of stacks) {
    const called = heading ?? stack.functions.at(at);
    if (!called) continue;
    let branch = branches.get(called);
    if (!branch) branches.set(called, (branch = { called, stacks: [], calleeAt: at + 1, cost: 0, size: 0 }));
    const cost = weigh(stack.weights, factors);
    branch.stacks.push(stack);
    branch.cost += cost;
    branch.size += Math.max(cost, 0);
  }
  return [...branches.values()].sort((a, b) => b.size - a.size);
}
