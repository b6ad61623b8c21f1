import { functionKey, functionName, whereOf } from '../functions';
import { CallGraph } from '../analysis/profile/callGraph';
import { lineCosts, perFrame } from '../analysis/profile/costs';
import type { Sliced } from '../sliced';
import type { FunctionChange } from './comparison';
import { type Estimate, judge, type Standard } from './judge';
import type { Side } from './measuredRun';
import { portableKey } from './portableKey';

export const maxComparedFunctions = 10;

/** A run is cut into this many parts, whose differences show how much a cost varies by chance. */
const parts = 12;
const minParts = 4;

/** Of hundreds of functions some differ by chance, so a change must also be this share of the time sampled. */
const minShare = 0.02;

interface Costs {
  /** For each part that has samples: ms a frame, by function. */
  parts: Map<string, number>[];
  names: Map<string, Pick<FunctionChange, 'label' | 'where'>>;
}

/** The functions whose own time a frame has changed, that of the libraries they call included. Slower ones first. */
export function* functionChanges(
  beforeSide: Side,
  afterSide: Side,
  standard: Standard,
): Sliced<FunctionChange[]> {
  const [before, after] = [yield* costsOf(beforeSide), yield* costsOf(afterSide)];
  if (before.parts.length === 0 || after.parts.length === 0) return [];
  const changes = [...new Map([...before.names, ...after.names])].map(([key, { label, where }]) => ({
    ...judge({ label, unit: 'ms' }, estimate(before, key), estimate(after, key), standard),
    where,
  }));
  const sampledMs = changes.reduce((sum, change) => sum + Math.max(change.before, change.after), 0);
  const size = (change: FunctionChange) => Math.abs(change.after - change.before);
  return changes
    .filter((change) => change.verdict !== 'within noise' && size(change) >= minShare * sampledMs)
    .sort((a, b) => size(b) - size(a))
    .slice(0, maxComparedFunctions)
    .sort((a, b) => b.after - b.before - (a.after - a.before));
}

function* costsOf({ session, range }: Side): Sliced<Costs> {
  const { timeline } = session;
  const costs: Costs = { parts: [], names: new Map() };
  const { root } = (session.runAt(range.toMs) ?? session).hello;
  const [from, to] = timeline.spanOf(range);
  for (let part = 0; part < parts && session.samples.has(range); part++) {
    const [first, end] = [part, part + 1].map((edge) => from + Math.round(((to - from) * edge) / parts));
    if (first >= end || !timeline.has(first)) continue;
    const graph = yield* CallGraph.of(session, {
      fromMs: timeline.startAt(first),
      toMs: timeline.startAt(end - 1),
    });
    const weights = perFrame(graph, 'all');
    if (!weights) continue;
    const byFunction = new Map<string, number>();
    for (const { site, ms } of lineCosts(graph, weights)) {
      const key = portableKey(functionKey(site), root);
      byFunction.set(key, (byFunction.get(key) ?? 0) + ms);
      if (!costs.names.has(key)) costs.names.set(key, { label: functionName(site), where: whereOf(site) });
    }
    costs.parts.push(byFunction);
  }
  return costs;
}

function estimate(costs: Costs, key: string): Estimate {
  const values = costs.parts.map((part) => part.get(key) ?? 0);
  const value = values.reduce((sum, ms) => sum + ms, 0) / values.length;
  if (values.length < minParts) return { value };
  const degreesOfFreedom = values.length - 1;
  const variance = values.reduce((sum, ms) => sum + (ms - value) ** 2, 0) / degreesOfFreedom / values.length;
  return { value, noise: { variance, degreesOfFreedom } };
}
