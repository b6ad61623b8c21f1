import * as modules from 'node:module';
import { maxStackDepth } from '../protocol/limits';
import type { Site } from '../protocol/messages';
import { type Snapshot, snapshotKey } from './link';

/** This function, and the expression that calls it. */
const ownFrames = 2;

/** Lets the server thread, which can only evaluate text here, ask for this thread's stack. */
export function exposeSnapshot(): void {
  Object.defineProperty(globalThis, Symbol.for(snapshotKey), { value: snapshot, configurable: true });
  // Compiles it now, rather than in the first late frame.
  snapshot();
}

function snapshot(): string {
  const atMs = performance.now();
  const { prepareStackTrace, stackTraceLimit } = Error;
  let calls: Site[] = [];
  try {
    Error.stackTraceLimit = maxStackDepth + ownFrames;
    Error.prepareStackTrace = (_error, callSites) => callSites;
    calls = (new Error().stack as unknown as NodeJS.CallSite[]).slice(ownFrames).map(toSite);
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
  } catch {
    // `Error` is frozen, so there is no stack to be had.
  }
  return JSON.stringify({ atMs, tookMs: performance.now() - atMs, calls } satisfies Snapshot);
}

function toSite(call: NodeJS.CallSite): Site {
  const site: Site = {
    name: call.getFunctionName() ?? '',
    url: call.getFileName() ?? '',
    line: call.getLineNumber() ?? 0,
    column: call.getColumnNumber() ?? 0,
    start: [call.getEnclosingLineNumber?.() ?? 0, call.getEnclosingColumnNumber?.() ?? 0],
  };
  return /\.[cm]?tsx?$/.test(site.url) ? throughLoaderMap(site) : site;
}

/** A loader such as tsx compiles in memory, so only this process has the map. */
function throughLoaderMap(site: Site): Site {
  try {
    const map = modules.findSourceMap(site.url);
    const original = (line: number, column: number): [number, number] => {
      const entry = map?.findEntry(line - 1, column - 1);
      return entry && 'originalLine' in entry
        ? [entry.originalLine + 1, entry.originalColumn + 1]
        : [line, column];
    };
    const [line, column] = original(site.line, site.column);
    return { ...site, line, column, start: site.start && original(...site.start) };
  } catch {
    return site;
  }
}
