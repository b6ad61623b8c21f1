import { CallGraph } from '../frames/analysis/profile/callGraph';
import {
  type FunctionCost,
  functionCosts,
  nodeTotals,
  perFrame,
  weigh,
} from '../frames/analysis/profile/costs';
import { flameOf } from '../frames/analysis/profile/flame';
import type { Session } from '../frames/session/session';
import type { Range } from '../frames/range';
import type { Sliced } from '../frames/sliced';
import type { ProfileRequest, ProfileView } from './messages';

/** By self time, and as many again by total time. Search reaches the rest. */
export const maxListedFunctions = 100;

export function* profileView(session: Session, range: Range, request: ProfileRequest): Sliced<ProfileView> {
  const graph = yield* CallGraph.of(session, range, request.foldsLibraries);
  const [good, slow, hitches] = graph.frames.map(Math.round);
  const counts = { good, slow: slow + hitches, hitches };
  const weights = perFrame(graph, request.frames);
  if (!weights) return { request, counts };

  const costs = functionCosts(graph, weights);
  yield;
  const bars = flameOf(graph, weights, request.zoom);
  yield;
  const words = request.search.toLowerCase().split(/\s+/);
  const matches = ({ label, site }: FunctionCost) => {
    const text = `${label} ${site.url.split(/[\\/]/).slice(-2).join('/')}`.toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const found = request.search.trim() ? costs.filter(matches) : costs;
  const byTotal = found.toSorted((a, b) => b.totalMs - a.totalMs);
  const listed = new Set(
    [found, byTotal].flatMap((list) => list.slice(0, maxListedFunctions).map(({ id }) => id)),
  );
  const drawn = new Set(bars.map(({ functionId }) => functionId));
  const matching = new Set(found);
  const functions = costs
    .filter(({ id }) => listed.has(id) || drawn.has(id))
    .map((cost) => ({ ...cost, isListed: listed.has(cost.id), isMatch: matching.has(cost) }));
  const [busyMs, waitingMs] = [nodeTotals(graph, weights)[0], weigh(graph.selfMs, 0, weights)];
  return { request, counts, costs: { busyMs, waitingMs, bars, functions, isRough: graph.isRough } };
}
