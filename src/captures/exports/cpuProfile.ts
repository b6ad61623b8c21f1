import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Site, waitingName } from '../../../protocol/messages';
import { sampledThreadsIn, timesOf } from '../../frames/analysis/profile/rangeProfile';
import { functionKey, functionName } from '../../frames/functions';
import type { Samples } from '../../frames/history/samples/samples';
import { overlapMs, type Range } from '../../frames/range';
import type { Session } from '../../frames/session/session';
import { CaptureError } from '../error';

interface ExportedNode {
  id: number;
  site: Site;
  children: Map<string, ExportedNode>;
  hitCount: number;
  ticksByLine: Map<number, number>;
}

/** Some viewers count samples rather than time, so a long one is written as several of about this length. */
const sampleUs = 1000;

/** How much is written between two chances for other work. */
const pieceMs = 5000;

/**
 * V8's format, which VS Code, Chrome and speedscope open. Time that was not sampled is left out. The format has one
 * thread, so the other threads follow the game's own, each under a call that has its name, and without their waits.
 */
export function cpuProfileOf(
  session: Session,
  range: Range,
  warn: (message: string) => void,
): Iterable<string> {
  const times = timesOf(session, range);
  const { own, threads } = session.profiles;
  const stores = sampledThreadsIn(session, times).map((name) => ({ name, store: threads.get(name) ?? own }));
  if (!own.has(times) && stores.length === 0) {
    throw new CaptureError('These frames have no stack samples, so there is no profile to export.');
  }
  if (own.summaries.some((summary) => overlapMs(summary, times) > 0))
    warn('Older samples were kept only as sums, so in the profile they are not in order of time.');
  return piecesOf([{ store: own }, ...stores], session, times);
}

function* piecesOf(
  threads: { name?: string; store: Samples }[],
  session: Session,
  times: Range,
): Generator<string> {
  const tree = new CpuTree();
  /** For each piece, the length of each sample in µs. */
  const lengths: Uint32Array[] = [];
  let totalUs = 0;

  yield '{"samples":[';
  for (const { name, store } of threads) {
    const nodeOf = tree.finderFor(name);
    for (const piece of timedStacks(store, session, times)) {
      const [ids, lengthsUs]: number[][] = [[], []];
      for (const [calls, ms] of piece) {
        const node = nodeOf(calls);
        if (!node) continue;
        const count = Math.max(Math.round((1000 * ms) / sampleUs), 1);
        const us = Math.max(Math.round((1000 * ms) / count), 1);
        const line = calls.at(0)?.line;
        node.hitCount += count;
        if (line) node.ticksByLine.set(line, (node.ticksByLine.get(line) ?? 0) + count);
        for (let i = 0; i < count; i++) {
          ids.push(node.id);
          lengthsUs.push(us);
        }
        totalUs += count * us;
      }
      yield (ids.length > 0 && lengths.length > 0 ? ',' : '') + ids.join();
      if (ids.length > 0) lengths.push(Uint32Array.from(lengthsUs));
    }
  }
  yield '],"timeDeltas":[';
  // A sample lasts until the next, so each delta is the length of the one before.
  for (const [at, piece] of lengths.entries())
    yield (
      (at > 0 ? `,${lengths[at - 1].at(-1)}` : '0') +
      (piece.length > 1 ? ',' : '') +
      piece.subarray(0, -1).join()
    );
  yield `],"startTime":0,"endTime":${totalUs},"nodes":[`;
  for (const node of tree.nodes) yield (node.id === 1 ? '' : ',\n') + JSON.stringify(inV8Form(node));
  yield ']}\n';
}

/** The stacks of a thread and their times, in pieces: first those that are kept only as sums, and then the rest in order. */
function* timedStacks(
  store: Samples,
  session: Session,
  times: Range,
): Generator<[readonly Site[], ms: number][]> {
  for (const summary of store.summaries) {
    const share = summary.shareIn(times, session);
    const { stacks, weights } = summary.totalsBy(session);
    for (const [at, { calls }] of share > 0 ? stacks.entries() : [])
      yield [[calls, share * (weights[3 * at] + weights[3 * at + 1] + weights[3 * at + 2])]];
  }
  for (let fromMs = times.fromMs; fromMs < times.toMs; fromMs += pieceMs) {
    const piece: [readonly Site[], number][] = [];
    const range = { fromMs, toMs: Math.min(fromMs + pieceMs, times.toMs) };
    store.each(range, (calls, beginMs, endMs) => piece.push([calls, endMs - beginMs]));
    yield piece;
  }
}

class CpuTree {
  readonly nodes: ExportedNode[] = [];
  private readonly root = this.add(siteNamed('(root)'));

  /** Gives the node of each stack of one thread, or undefined for a stack that is left out. */
  finderFor(thread: string | undefined): (calls: readonly Site[]) => ExportedNode | undefined {
    const known = new Map<readonly Site[], ExportedNode>();
    const outermost = thread === undefined ? [] : [siteNamed(`(thread: ${thread})`)];
    return (calls) => {
      if (thread !== undefined && (calls.length === 0 || calls[0].name === waitingName)) return undefined;
      let node = known.get(calls);
      if (!node) {
        const path = calls.length > 0 ? [...calls, ...outermost] : [siteNamed('(idle)')];
        known.set(calls, (node = path.reduceRight((parent, site) => this.childOf(parent, site), this.root)));
      }
      return node;
    };
  }

  private childOf(parent: ExportedNode, site: Site): ExportedNode {
    const key = functionKey(site);
    const child = parent.children.get(key) ?? this.add(site);
    parent.children.set(key, child);
    return child;
  }

  private add(site: Site): ExportedNode {
    const node = {
      id: this.nodes.length + 1,
      site,
      children: new Map(),
      hitCount: 0,
      ticksByLine: new Map(),
    };
    this.nodes.push(node);
    return node;
  }
}

function siteNamed(name: string): Site {
  return { name, url: '', line: 0, column: 0 };
}

function inV8Form({ id, site, children, hitCount, ticksByLine }: ExportedNode) {
  const { url } = site;
  const [line, column] = site.start ?? [site.line, site.column];
  return {
    id,
    callFrame: {
      functionName: site.address === undefined ? site.name : functionName(site),
      scriptId: url ? '1' : '0',
      url: isAbsolute(url) ? pathToFileURL(url).href : url,
      lineNumber: line - 1,
      columnNumber: column - 1,
    },
    hitCount,
    children: [...children.values()].map((child) => child.id),
    positionTicks: [...ticksByLine].map(([line, ticks]) => ({ line, ticks })),
  };
}
