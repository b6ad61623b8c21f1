import { maxNameLength, maxTextLength } from '../../../protocol/limits';
import { type Site, topLevelName } from '../../../protocol/messages';
import type { CpuNode, CpuProfile } from './cpuProfile';
import type { LoaderMaps } from './loaderMaps';

/** The stacks of one profile, as the protocol has them. Each is made once. */
export class CallTree {
  private readonly nodes = new Map<number, CpuNode>();
  private readonly parents = new Map<number, number>();
  private readonly sites = new Map<string, Site>();
  private readonly stacks = new Map<string, Site[]>();

  constructor(
    profile: CpuProfile,
    private readonly maps: LoaderMaps,
  ) {
    for (const node of profile.nodes) {
      this.nodes.set(node.id, node);
      for (const child of node.children ?? []) this.parents.set(child, node.id);
    }
  }

  node(id: number): CpuNode {
    return this.nodes.get(id) as CpuNode;
  }

  /** Innermost first. Only that call can have a `line`: the others stand where they begin. */
  calls(id: number, line?: number): Site[] {
    const key = `${id}:${line}`;
    let calls = this.stacks.get(key);
    if (!calls) {
      calls = [];
      for (let at = id; this.parents.has(at); at = this.parents.get(at) as number) {
        calls.push(this.site(at, at === id ? line : undefined));
      }
      this.stacks.set(key, calls);
    }
    return calls;
  }

  private site(id: number, line: number | undefined): Site {
    const key = `${id}:${line}`;
    const site = this.sites.get(key) ?? this.maps.original(siteOf(this.node(id), line));
    this.sites.set(key, site);
    return site;
  }
}

function siteOf({ callFrame }: CpuNode, line = 0): Site {
  const name = callFrame.functionName.slice(0, maxNameLength);
  const url = callFrame.url.slice(0, maxTextLength);
  if (!url) return { name, url, line: 0, column: 0 };
  // A script that was running before the profiler started has no line.
  const start: [number, number] = [
    Math.max(callFrame.lineNumber + 1, 1),
    Math.max(callFrame.columnNumber + 1, 1),
  ];
  const isScript = !name && start[0] === 1 && start[1] === 1;
  // An earlier line is that of an inlined call. On the first, the function's own column says more.
  const [atLine, column] = line > start[0] ? [line, 1] : start;
  return { name: isScript ? topLevelName : name, url, line: atLine, column, start };
}
