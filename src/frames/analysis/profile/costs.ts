/** Reads costs off a call graph. */
import type { Site } from '../../../../protocol/messages';
import { kinds } from '../../history/samples/frameKinds';
import { hasOwnLine } from '../../functions';
import type { CallGraph } from './callGraph';

/** `extra` is what a slow frame takes beyond a good one. */
export type FrameChoice = 'all' | 'slow' | 'hitches' | 'extra';

/** What a ms in a good frame, a slow one and a hitch each count for. */
export type Weights = readonly [number, number, number];

export const inAll: Weights = [1, 1, 1];

export interface FunctionCost {
  id: number;
  label: string;
  /** Its busiest line. */
  site: Site;
  library: boolean;
  selfMs: number;
  /** With all that it called. */
  totalMs: number;
}

/** Weights that give ms a frame. `usual` frames are all but hitches. Undefined if the graph has no such frames. */
export function perFrame(
  { frames: [good, slow, hitches] }: CallGraph,
  choice: FrameChoice | 'usual',
): Weights | undefined {
  const [eachOfAll, eachSlow] = [1 / (good + slow + hitches), 1 / (slow + hitches)];
  const choices: Record<typeof choice, Weights> = {
    usual: [1 / (good + slow), 1 / (good + slow), 0],
    all: [eachOfAll, eachOfAll, eachOfAll],
    slow: [0, eachSlow, eachSlow],
    hitches: [0, 0, 1 / hitches],
    extra: [-1 / good, eachSlow, eachSlow],
  };
  // A sliver of a frame is no basis for a figure.
  return choices[choice].every((weight) => Math.abs(weight) < 4) ? choices[choice] : undefined;
}

export function weigh(times: ArrayLike<number>, at: number, weights: Weights): number {
  return (
    times[kinds * at] * weights[0] + times[kinds * at + 1] * weights[1] + times[kinds * at + 2] * weights[2]
  );
}

/** The time of each node with all that it called. The root's leaves out waiting. */
export function nodeTotals({ parents, selfMs }: CallGraph, weights: Weights): Float64Array {
  const totals = new Float64Array(parents.length);
  for (let node = parents.length - 1; node > 0; node--) {
    totals[node] += weigh(selfMs, node, weights);
    totals[parents[node]] += totals[node];
  }
  return totals;
}

/** Every function that was sampled in the frames that count, the greatest self time first. */
export function functionCosts(graph: CallGraph, weights: Weights): FunctionCost[] {
  const { parents, functionIds, index } = graph;
  const totals = nodeTotals(graph, weights);
  const lines = busiestLines(graph, weights);
  const costs = new Map<number, FunctionCost>();
  for (let node = 1; node < parents.length; node++) {
    const id = functionIds[node];
    const selfMs = weigh(graph.selfMs, node, weights);
    if (totals[node] === 0 && selfMs === 0) continue;
    let cost = costs.get(id);
    if (!cost) {
      const { label, site, library } = index.functions[id];
      costs.set(id, (cost = { id, label, site: lines.get(id) ?? site, library, selfMs: 0, totalMs: 0 }));
    }
    cost.selfMs += selfMs;
    // A call within another of the same function is in that one's total already.
    let outer = parents[node];
    while (outer !== 0 && functionIds[outer] !== id) outer = parents[outer];
    if (outer === 0) cost.totalMs += totals[node];
  }
  return [...costs.values()].sort((a, b) => b.selfMs - a.selfMs || b.totalMs - a.totalMs);
}

/** The lines that took any time, the dearest first. */
export function lineCosts({ lineMs }: CallGraph, weights: Weights): { site: Site; ms: number }[] {
  const costs = [...lineMs]
    .map(([site, times]) => ({ site, ms: weigh(times, 0, weights) }))
    .filter(({ ms }) => ms > 0);
  return costs.sort((a, b) => b.ms - a.ms);
}

function busiestLines(graph: CallGraph, weights: Weights): Map<number, Site> {
  const lines = new Map<number, Site>();
  for (const { site } of lineCosts(graph, weights)) {
    const id = graph.index.idAt(site);
    if (hasOwnLine(site) && !lines.has(id)) lines.set(id, site);
  }
  return lines;
}
