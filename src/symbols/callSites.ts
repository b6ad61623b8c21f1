import { type Site, topLevelName } from '../../protocol/messages';
import { hasOwnLine } from '../frames/functions';
import { upperBound } from '../frames/search';
import { type FunctionBody, functionBodyAt } from './functionBody';

export const maxReadFunctions = 1024;

/** In minified code, many lines of the source share one. */
const minifiedFromColumn = 200;

const importOfModule =
  /\b(?:import|const|let|var)\b([\w$\s{},:*]{1,500}?)(?:\bfrom\s*|=\s*require\()['"](?:node:)?(\w+)['"]/g;

interface ImportedName {
  name: string;
  from: string;
}

/** The names that a script takes from modules such as Node's own, by `import` or `require`. */
function importsOf(text: string): ImportedName[] {
  return [...text.matchAll(importOfModule)].flatMap(([, clause, from]) =>
    clause.split(',').map((binding) => ({ name: binding.match(/[\w$]+/g)?.at(-1) ?? '', from })),
  );
}

/** Works out lines from the text that the game ran, since a profiler gives them only for the innermost call. */
export class CallSites {
  private readonly lineStarts: Float64Array;
  private readonly bodies = new Map<number, FunctionBody | undefined>();
  private imports?: ImportedName[];

  constructor(readonly text: string) {
    const starts = [0];
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
    this.lineStarts = Float64Array.from(starts);
  }

  placeAt(offset: number): { line: number; column: number } {
    const line = upperBound(this.lineStarts, offset, 0, this.lineStarts.length);
    return { line, column: offset - this.lineStarts[line - 1] + 1 };
  }

  /** The site at the line from which it called `callee`, or at its first line if that is in doubt. */
  locate(site: Site, callee: Site | undefined): Site {
    const from = site.start && this.offsetOf(...site.start);
    const body = from === undefined ? undefined : this.bodyAt(from, site.name === topLevelName);
    if (!site.start || from === undefined || !body) return site;
    // V8 counts the lines of an inlined call, even of another file, as the caller's own.
    if (hasOwnLine(site) && site.line <= this.placeAt(body.end).line) return site;
    const places = (callee ? this.callsOf(callee, site, from, body) : []).map((at) => this.placeAt(at));
    const isOneLine = places.every(
      ({ line, column }) => line === places[0].line && column < minifiedFromColumn,
    );
    const isCertain = places.length === 1 || (places.length > 1 && isOneLine);
    return { ...site, ...(isCertain ? places[0] : { line: site.start[0], column: site.start[1] }) };
  }

  private callsOf(callee: Site, caller: Site, from: number, body: FunctionBody): number[] {
    if (!callee.name) {
      const at = callee.url === caller.url && callee.start ? this.offsetOf(...callee.start) : undefined;
      return at !== undefined && at > from && at < body.end ? [at] : [];
    }
    // Such as `get size`, `bound draw` or `Renderer.render`.
    const name = callee.name.startsWith('RegExp: ') ? callee.name : (callee.name.split(/[ .]/).at(-1) ?? '');
    return body.called.get(name) ?? body.mentioned.get(name) ?? this.usesOfModule(callee.url, body);
  }

  /** Node's functions often run under another name than the one that they are called by, as `deflateSync` does. */
  private usesOfModule(url: string, body: FunctionBody): number[] {
    const id = /^node:(\w+)$/.exec(url)?.[1];
    if (!id) return [];
    this.imports ??= importsOf(this.text);
    return this.imports
      .filter(({ from }) => from === id)
      .flatMap(({ name }) => [...(body.called.get(name) ?? []), ...(body.mentioned.get(name) ?? [])]);
  }

  private offsetOf(line: number, column: number): number | undefined {
    return line >= 1 && line <= this.lineStarts.length
      ? this.lineStarts[line - 1] + Math.max(column - 1, 0)
      : undefined;
  }

  private bodyAt(from: number, isScript: boolean): FunctionBody | undefined {
    if (this.bodies.size >= maxReadFunctions) this.bodies.clear();
    if (!this.bodies.has(from)) this.bodies.set(from, functionBodyAt(this.text, from, isScript));
    return this.bodies.get(from);
  }
}
