import { maxBlockNodes, maxBlockSamples } from '../../limits';
import { Block, noSample, type Totals, waitingNode } from './block';
import { otherSite } from './siteTable';
import { kinds } from './totals';

/**
 * Makes one block of two neighbours, no larger than a block may be. Fewer samples each stand for more time, and
 * the calls that took least become "(other calls)" of their callers. No time leaves the totals.
 */
export function coarsen(parts: [Block, Totals][]): Block {
  const merged = new Block(parts[0][0].fromMs);
  const weights = parts.map(([block, totals]) => timesWithCallees(block, totals));
  // Half of the room is for the "(other calls)".
  const leastMs =
    Float64Array.from(weights.flatMap((times) => [...times]))
      .sort()
      .at(-maxBlockNodes / 4) ?? -1;
  const selfMs = new Float64Array(kinds * maxBlockNodes);
  const frames = [0, 0, 0];
  const step = Math.ceil(
    parts.reduce((count, [block]) => count + block.nodes.length, 0) / (maxBlockSamples / 2),
  );

  parts.forEach(([block, totals], part) => {
    const nodes = [waitingNode];
    for (let node = 1; node < block.parents.length; node++) {
      const parent = nodes[block.parents[node]];
      const site = weights[part][node] > leastMs ? block.sites[node] : otherSite;
      nodes.push(
        parent !== waitingNode && merged.sites[parent] === otherSite ? parent : merged.childOf(parent, site),
      );
    }
    totals.selfMs.forEach((ms, at) => (selfMs[(at % kinds) + kinds * nodes[Math.floor(at / kinds)]] += ms));
    totals.frames.forEach((count, kind) => (frames[kind] += count));
    if (block.fromMs > merged.toMs) merged.extend(noSample, block.fromMs);
    thin(block, step, (node, toMs) => merged.extend(nodes[node] ?? noSample, toMs));
    merged.cpuMs += block.cpuMs;
    merged.coarseness = Math.max(merged.coarseness, block.coarseness + 1);
  });
  merged.totals = { selfMs: Float32Array.from(selfMs.subarray(0, kinds * merged.parents.length)), frames };
  return merged.seal();
}

function timesWithCallees({ parents }: Block, { selfMs }: Totals): Float64Array {
  const times = new Float64Array(parents.length);
  selfMs.forEach((ms, at) => (times[Math.floor(at / kinds)] += ms));
  for (let node = parents.length - 1; node > 0; node--) times[parents[node]] += times[node];
  return times;
}

/** Each run of `step` samples becomes one of them, chosen by its share of their time. */
function thin(
  { nodes, ends, fromMs }: Block,
  step: number,
  keep: (node: number, toMs: number) => void,
): void {
  for (let from = 0; from < nodes.length; from += step) {
    const last = Math.min(from + step, nodes.length) - 1;
    const beginMs = from > 0 ? ends[from - 1] : 0;
    // The golden ratio spreads the choices evenly, and falls into step with no game's rhythm.
    const chosenMs = beginMs + (ends[last] - beginMs) * (((from / step) * 0.618034) % 1);
    let chosen = from;
    while (chosen < last && ends[chosen] <= chosenMs) chosen++;
    keep(nodes[chosen], fromMs + ends[last]);
  }
}
