import type { History } from '../../history/history';
import type { Range } from '../../range';
import type { Sliced } from '../../sliced';
import { whereOf } from '../../functions';
import { CallGraph } from './callGraph';
import { functionCosts, inAll } from './costs';

/** One function of `report`'s profile. The first two times are sums over the range. */
export interface ProfileRow {
  label: string;
  where?: string;
  selfMs: number;
  totalMs: number;
  selfMsPerFrame: number;
  totalMsPerFrame: number;
}

/** Every sampled function, libraries too, the greatest self time first. */
export function* profileRowsOf(history: History, range: Range): Sliced<ProfileRow[]> {
  const graph = yield* CallGraph.of(history, range);
  const frames = graph.frames.reduce((sum, count) => sum + count);
  const rounded = (ms: number) => Number(ms.toFixed(4));
  return functionCosts(graph, inAll).map(({ label, site, selfMs, totalMs }) => ({
    label,
    where: whereOf(site),
    selfMs: rounded(selfMs),
    totalMs: rounded(totalMs),
    selfMsPerFrame: rounded(selfMs / frames),
    totalMsPerFrame: rounded(totalMs / frames),
  }));
}
