import { maxProfileSites } from '../../limits';
import type { Range } from '../../range';
import { firstWhere } from '../../search';

/** In place of a node, for time that was not sampled. */
export const noSample = 0xffff;

/** The root, which is the empty stack of a thread that waits. */
export const waitingNode = 0;

/** What samples add up to, apart for each kind of frame. Those of kind `k` and node `n` are at `k + kinds * n`. */
export interface Totals {
  selfMs: Float32Array | Float64Array;
  /** How many frames of each kind the samples cover, parts of frames included. */
  frames: number[];
}

/** The samples of one stretch of time, and the tree of their stacks, in which a parent comes before its children. */
export class Block implements Range {
  toMs: number;
  parents: number[] | Uint16Array = [0];
  sites: number[] | Uint16Array = [0];
  /** Of each sample: its innermost node, and its end from `fromMs`. It begins where the one before it ends. */
  nodes: number[] | Uint16Array = [];
  ends: number[] | Float32Array = [];
  /** The most processor time that the game can have used. */
  cpuMs = 0;
  /** How many times its samples have been halved. */
  coarseness = 0;
  /** Of the whole block. They are taken before samples are dropped, and so stay exact. */
  totals?: Totals;
  /** Absent once the block is sealed. */
  private children? = new Map<number, number>();

  constructor(readonly fromMs: number) {
    this.toMs = fromMs;
  }

  get isOpen(): boolean {
    return !!this.children;
  }

  get bytes(): number {
    return 6 * this.nodes.length + 16 * this.parents.length;
  }

  childOf(parent: number, site: number): number {
    const key = parent * maxProfileSites + site;
    let node = this.children?.get(key);
    if (node === undefined) {
      (this.parents as number[]).push(parent);
      this.children?.set(key, (node = (this.sites as number[]).push(site) - 1));
    }
    return node ?? waitingNode;
  }

  /** Adds a sample that lasts from the end so far. */
  extend(node: number, toMs: number): void {
    const [nodes, ends] = [this.nodes as number[], this.ends as number[]];
    if (nodes.at(-1) !== node) nodes.push(node);
    ends[nodes.length - 1] = toMs - this.fromMs;
    this.toMs = toMs;
  }

  seal(): this {
    this.children = undefined;
    this.parents = Uint16Array.from(this.parents);
    this.sites = Uint16Array.from(this.sites);
    this.nodes = Uint16Array.from(this.nodes);
    this.ends = Float32Array.from(this.ends);
    return this;
  }

  /** Visits the part of each sample that lies in `range`. */
  each(range: Range, visit: (node: number, fromMs: number, toMs: number) => void): void {
    const { nodes, ends, fromMs } = this;
    let at = firstWhere(0, ends.length, (i) => fromMs + ends[i] > range.fromMs);
    for (let beginMs = Math.max(range.fromMs, fromMs); at < ends.length && beginMs < range.toMs; at++) {
      const endMs = Math.min(fromMs + ends[at], range.toMs);
      if (nodes[at] !== noSample && endMs > beginMs) visit(nodes[at], beginMs, endMs);
      beginMs = endMs;
    }
  }
}
