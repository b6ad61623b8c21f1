import type { History } from '../../history/history';
import { type Block, type Totals, waitingNode } from '../../history/samples/block';
import { otherSite } from '../../history/samples/siteTable';
import { kinds } from '../../history/samples/totals';
import { maxGraphNodes, maxProfileSites } from '../../limits';
import type { Range } from '../../range';
import type { Sliced } from '../../sliced';
import { FunctionIndex } from './functionIndex';

/**
 * The samples of a range, added up in one tree of functions. Node 0 is the root, and a parent comes before its
 * children. Times are in ms, `kinds` of them to a node or a site, one for each kind of frame.
 */
export class CallGraph {
  readonly parents = [0];
  readonly functionIds = [-1];
  /** The root's is the time spent waiting. */
  readonly selfMs = [0, 0, 0];
  /** What each line costs: its own time and, for a line of the game's, that of the libraries that it called. */
  readonly lineMs: Float64Array;
  readonly frames = [0, 0, 0];
  /** Whether the range cuts samples that have been thinned, so that its figures are rougher. */
  isRough = false;
  private readonly children = new Map<number, number>();

  private constructor(
    readonly index: FunctionIndex,
    private readonly foldsLibraries: boolean,
  ) {
    this.lineMs = new Float64Array(kinds * maxProfileSites);
  }

  /** With `foldsLibraries`, all that libraries do between two calls of the game's goes to the first of them. */
  static *of(history: History, range: Range, foldsLibraries = false): Sliced<CallGraph> {
    const graph = new CallGraph(FunctionIndex.of(history.samples), foldsLibraries);
    const times = timesOf(history, range);
    for (const block of history.samples.in(times)) {
      graph.add(block, history.samples.totals(block, times));
      graph.isRough ||=
        block.coarseness > 0 && (block.fromMs < times.fromMs - 1 || block.toMs > times.toMs + 1);
      yield;
    }
    return graph;
  }

  private add({ parents, sites }: Block, { selfMs, frames }: Totals): void {
    const { index } = this;
    const count = selfMs.length / kinds;
    const isUsed = new Uint8Array(count);
    for (let node = count - 1; node > 0; node--) {
      const at = kinds * node;
      if (isUsed[node] || selfMs[at] + selfMs[at + 1] + selfMs[at + 2] > 0)
        isUsed[node] = isUsed[parents[node]] = 1;
    }
    const nodes = new Int32Array(count);
    /** The innermost line of the game's own, or -1. */
    const ownSites = new Int32Array(count).fill(-1);
    for (let node = 0; node < count; node++) {
      if (!isUsed[node] && node !== waitingNode) continue;
      if (node !== waitingNode) {
        const id = index.idAt(sites[node]);
        nodes[node] = this.childOf(nodes[parents[node]], id);
        ownSites[node] = index.functions[id].library ? ownSites[parents[node]] : sites[node];
      }
      const site = ownSites[node] >= 0 ? ownSites[node] : sites[node];
      for (let kind = 0; kind < kinds; kind++) {
        const ms = selfMs[kinds * node + kind];
        this.selfMs[kinds * nodes[node] + kind] += ms;
        if (node !== waitingNode) this.lineMs[kinds * site + kind] += ms;
      }
    }
    frames.forEach((covered, kind) => (this.frames[kind] += covered));
  }

  private childOf(parent: number, id: number): number {
    const { functions } = this.index;
    const isInLibrary = parent !== 0 && functions[this.functionIds[parent]].library;
    if (this.foldsLibraries && isInLibrary && functions[id].library) return parent;
    const key = parent * maxProfileSites + id;
    const known = this.children.get(key);
    if (known !== undefined) return known;
    const otherId = this.index.idAt(otherSite);
    if (this.functionIds[parent] === otherId) return parent;
    if (this.parents.length >= maxGraphNodes && id !== otherId) return this.childOf(parent, otherId);
    this.children.set(key, this.parents.length);
    this.functionIds.push(id);
    this.selfMs.push(0, 0, 0);
    return this.parents.push(parent) - 1;
  }
}

/** From the start of the first frame in `range` to the end of the last. */
export function timesOf({ timeline }: History, range: Range): Range {
  const [from, to] = timeline.spanOf(range);
  if (from >= to) return { fromMs: 0, toMs: 0 };
  return { fromMs: timeline.startAt(from), toMs: timeline.startAt(to - 1) + timeline.durationAt(to - 1) };
}
