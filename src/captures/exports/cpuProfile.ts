import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Site } from '../../../protocol/messages';
import { timesOf } from '../../frames/analysis/profile/callGraph';
import { FunctionIndex } from '../../frames/analysis/profile/functionIndex';
import type { Session } from '../../frames/session/session';
import type { Samples } from '../../frames/history/samples/samples';
import type { Range } from '../../frames/range';
import { CaptureError } from '../error';

interface CpuNode {
  id: number;
  site: Pick<Site, 'name' | 'url' | 'line' | 'column'>;
  children: Map<number, CpuNode>;
  hitCount: number;
  ticksByLine: Map<number, number>;
}

/** Some viewers count samples rather than time, so a long one is written as several of about this length. */
const sampleUs = 1000;

/** How much is written between two chances for other work. */
const pieceMs = 5000;

/** V8's format, which VS Code, Chrome and speedscope open. Time that was not sampled is left out. */
export function cpuProfileOf(session: Session, range: Range): Iterable<string> {
  const times = timesOf(session, range);
  if (!session.samples.has(times)) {
    throw new CaptureError('These frames have no stack samples, so there is no profile to export.');
  }
  return piecesOf(FunctionIndex.of(session.samples), session.samples, times);
}

function* piecesOf(index: FunctionIndex, samples: Samples, times: Range): Generator<string> {
  const nodes: CpuNode[] = [];
  const add = (site: CpuNode['site']): CpuNode => {
    nodes.push({ id: nodes.length + 1, site, children: new Map(), hitCount: 0, ticksByLine: new Map() });
    return nodes[nodes.length - 1];
  };
  const [root, idle] = ['(root)', '(idle)'].map((name) => add({ name, url: '', line: 0, column: 0 }));
  root.children.set(-1, idle);
  /** For each piece, the length of each sample in µs. */
  const lengths: Uint32Array[] = [];
  let totalUs = 0;

  yield '{"samples":[';
  const nodeOf = (calls: readonly Site[]) =>
    calls.reduceRight((parent, site) => {
      const id = index.idAt(site);
      const node = parent.children.get(id) ?? add(index.functions[id].site);
      parent.children.set(id, node);
      return node;
    }, root);
  for (let fromMs = times.fromMs; fromMs < times.toMs; fromMs += pieceMs) {
    const [ids, lengthsUs]: number[][] = [[], []];
    const comma = totalUs > 0 ? ',' : '';
    samples.each({ fromMs, toMs: Math.min(fromMs + pieceMs, times.toMs) }, (calls, beginMs, endMs) => {
      const node = calls.length === 0 ? idle : nodeOf(calls);
      const count = Math.max(Math.round((1000 * (endMs - beginMs)) / sampleUs), 1);
      const us = Math.max(Math.round((1000 * (endMs - beginMs)) / count), 1);
      const line = calls.at(0)?.line;
      node.hitCount += count;
      if (line) node.ticksByLine.set(line, (node.ticksByLine.get(line) ?? 0) + count);
      for (let i = 0; i < count; i++) {
        ids.push(node.id);
        lengthsUs.push(us);
      }
      totalUs += count * us;
    });
    if (ids.length === 0) continue;
    lengths.push(Uint32Array.from(lengthsUs));
    yield comma + ids.join();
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
  for (const node of nodes) yield (node === root ? '' : ',\n') + JSON.stringify(inV8Form(node));
  yield ']}\n';
}

function inV8Form({ id, site: { name, url, line, column }, children, hitCount, ticksByLine }: CpuNode) {
  return {
    id,
    callFrame: {
      functionName: name,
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
