import type { CallGraph } from './callGraph';
import { nodeTotals, type Weights } from './costs';

/** One call in a flame graph. `left` and `width` are shares of the whole width. */
export interface Bar {
  functionId: number;
  /** The place of its caller in the list, or -1. */
  parent: number;
  depth: number;
  left: number;
  width: number;
  ms: number;
}

export const maxBars = 800;

/** About two pixels. */
const minWidth = 0.002;

/**
 * Lays out the calls under `zoom`, a path of functions from the root, with the widest on the left. The calls on that
 * path fill the width. Callers come before their callees.
 */
export function flameOf(graph: CallGraph, weights: Weights, zoom: readonly number[]): Bar[] {
  const { parents, functionIds } = graph;
  const totals = nodeTotals(graph, weights);
  // When slow frames are set against good ones, a callee's gain can be hidden by another's loss.
  const sizes = totals.map((ms) => Math.max(ms, 0));
  const calleeSizes = new Float64Array(parents.length);
  const [firstChild, nextSibling] = [new Int32Array(parents.length), new Int32Array(parents.length)];
  for (let node = parents.length - 1; node >= 0; node--) {
    sizes[node] = Math.max(sizes[node], calleeSizes[node]);
    if (node === 0 || sizes[node] === 0) continue;
    calleeSizes[parents[node]] += sizes[node];
    nextSibling[node] = firstChild[parents[node]];
    firstChild[parents[node]] = node;
  }

  const bars: Bar[] = [];
  const nodes: number[] = [];
  const addCallees = (
    node: number,
    parent: number,
    { depth, left, width }: Pick<Bar, 'depth' | 'left' | 'width'>,
  ) => {
    const callees: number[] = [];
    for (let child = firstChild[node]; child; child = nextSibling[child]) callees.push(child);
    const zoomed = width === 1 ? callees.find((child) => functionIds[child] === zoom[depth + 1]) : undefined;
    for (const child of zoomed ? [zoomed] : callees.sort((a, b) => sizes[b] - sizes[a])) {
      const own = zoomed ? 1 : (width * sizes[child]) / sizes[node];
      if (own < minWidth || bars.length >= maxBars) return;
      bars.push({
        functionId: functionIds[child],
        parent,
        depth: depth + 1,
        left,
        width: own,
        ms: totals[child],
      });
      nodes.push(child);
      left += own;
    }
  };
  addCallees(0, -1, { depth: -1, left: 0, width: 1 });
  for (let at = 0; at < bars.length; at++) addCallees(nodes[at], at, bars[at]);
  return bars;
}
