import type { Site } from '../protocol/messages';
import { type CallFrame, siteOf, type SiteReview } from './callFrame';

/** What V8's CPU profiler gives. Times are in µs on V8's own clock. */
export interface CpuProfile {
  nodes: CpuNode[];
  startTime: number;
  endTime: number;
  /** Ids of nodes. */
  samples?: number[];
  timeDeltas?: number[];
}

export interface CpuNode {
  id: number;
  callFrame: CallFrame;
  children?: number[];
  /** How many samples had this as their innermost call, by line. These lines count from 1. */
  positionTicks?: { line: number; ticks: number }[];
}

/** The stacks of one CPU profile, as the protocol has them. Each is made once. */
export class CpuStacks {
  private readonly nodes = new Map<number, CpuNode>();
  private readonly parents = new Map<number, number>();
  private readonly stacks = new Map<string, Site[]>();

  constructor(
    profile: CpuProfile,
    private readonly review: SiteReview,
  ) {
    for (const node of profile.nodes) {
      this.nodes.set(node.id, node);
      for (const child of node.children ?? []) this.parents.set(child, node.id);
    }
  }

  node(id: number): CpuNode {
    return this.nodes.get(id) as CpuNode;
  }

  /** Innermost first. Only that call can have a `line`: its callers stand where they begin. */
  calls(id: number, line?: number): Site[] {
    const key = `${id}:${line}`;
    let calls = this.stacks.get(key);
    if (!calls) {
      const parent = this.parents.get(id);
      const site = parent === undefined ? undefined : this.review(siteOf(this.node(id).callFrame, line));
      const callers = parent === undefined ? [] : this.calls(parent);
      this.stacks.set(key, (calls = site ? [site, ...callers] : callers));
    }
    return calls;
  }
}
