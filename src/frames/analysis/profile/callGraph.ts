import type { History } from '../../history/history';
import type { Site } from '../../../../protocol/messages';
import { kinds } from '../../history/samples/frameKinds';
import type { WeighedStack } from '../../history/samples/stackSum';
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
  readonly lineMs = new Map<Site, number[]>();
  readonly frames = [0, 0, 0];
  /** Whether the range cuts samples that have been thinned, so that its figures are rougher. */
  isRough = false;
  private readonly children = new Map<string, number>();

  private constructor(
    readonly index: FunctionIndex,
    private readonly foldsLibraries: boolean,
  ) {}

  /** With `foldsLibraries`, all that libraries do between two calls of the game's goes to the first of them. */
  static *of(history: History, range: Range, foldsLibraries = false): Sliced<CallGraph> {
    const graph = new CallGraph(FunctionIndex.of(history.samples), foldsLibraries);
    const times = timesOf(history, range);
    const { stacks, frames, isRough } = yield* history.samples.slicedStacksIn(times);
    frames.forEach((covered, kind) => (graph.frames[kind] = covered));
    graph.isRough = isRough;
    for (const stack of stacks) {
      graph.add(stack);
      yield;
    }
    return graph;
  }

  private add({ calls, weights }: WeighedStack): void {
    const { index } = this;
    const node = calls.reduceRight((parent, site) => this.childOf(parent, index.idAt(site)), 0);
    weights.forEach((ms, kind) => (this.selfMs[kinds * node + kind] += ms));
    if (calls.length === 0) return;
    const site = calls.find((call) => !index.functions[index.idAt(call)].library) ?? calls[0];
    const known = this.lineMs.get(site);
    this.lineMs.set(
      site,
      weights.map((ms, kind) => ms + (known?.[kind] ?? 0)),
    );
  }

  private childOf(parent: number, id: number): number {
    const { functions } = this.index;
    const isInLibrary = parent !== 0 && functions[this.functionIds[parent]].library;
    if (this.foldsLibraries && isInLibrary && functions[id].library) return parent;
    const key = `${parent} ${id}`;
    const known = this.children.get(key);
    if (known !== undefined) return known;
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
