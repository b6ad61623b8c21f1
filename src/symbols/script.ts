import {
  AnyMap,
  LEAST_UPPER_BOUND,
  originalPositionFor,
  sourceContentFor,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import type { Site } from '../../sdk/src/protocol/messages';
import { loadText } from './load';

const declarations = [
  /\bfunction\s*\*?\s*([\w$]+)/,
  /^\s*(?:(?:public|private|protected|static|override|async|get|set)\s+)*\*?([\w$#]+)\s*[(<]/,
  /([\w$#]+)\s*(?::[^=(]+)?[=:]\s*(?:async\s*)?(?:function\b|\(|<|[\w$]+\s*=>)/,
];

/** A minified line would make the patterns above slow, and holds no original name. */
const maxDeclarationLength = 300;

/** A script that a game ran, and its source map if it has one. */
export class Script {
  private readonly originalLines = new Map<string, string[]>();

  private constructor(
    readonly size: number,
    private readonly lineStarts: number[],
    private readonly map?: TraceMap,
  ) {}

  static async load(url: URL, allowFetch: boolean): Promise<Script | undefined> {
    const text = await loadText(url, allowFetch);
    if (text === undefined) return undefined;
    const lineStarts = [0];
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lineStarts.push(at + 1);
    const reference = /^sourceMappingURL=(\S+)/.exec(
      text.slice(text.lastIndexOf('# sourceMappingURL=') + 2),
    )?.[1];
    try {
      const mapUrl = reference ? new URL(reference, url) : undefined;
      const json = mapUrl && (await loadText(mapUrl, allowFetch));
      const map = json ? new AnyMap(json, (mapUrl.protocol === 'data:' ? url : mapUrl).href) : undefined;
      return new Script(text.length + (json?.length ?? 0), lineStarts, map);
    } catch {
      return new Script(text.length, lineStarts);
    }
  }

  /** The site in the code as it was written. Its URL is that of the original file. */
  original(site: Site): Site {
    const { offset, ...located } = site;
    if (offset !== undefined) {
      located.line = this.lineStarts.findLastIndex((start) => start <= offset) + 1;
      located.column = offset - this.lineStarts[located.line - 1] + 1;
      located.start = [located.line, located.column];
    }
    const position = this.position(located.line, located.column);
    if (!position) return located;
    const start = located.start && this.position(...located.start);
    return {
      ...position,
      name: start ? this.nameAt(start, site.name) : site.name,
      start: start && [start.line, start.column],
    };
  }

  private position(line: number, column: number): Omit<Site, 'name'> | undefined {
    if (!this.map || line < 1 || column < 1) return undefined;
    const needle = { line, column: column - 1 };
    let found = originalPositionFor(this.map, needle);
    if (found.source === null) found = originalPositionFor(this.map, { ...needle, bias: LEAST_UPPER_BOUND });
    return found.source === null
      ? undefined
      : { url: found.source, line: found.line, column: found.column + 1 };
  }

  /** Bundlers rename functions, and a map has no table of function names, so the name is read from the source. */
  private nameAt({ url, line }: Omit<Site, 'name'>, runtimeName: string): string {
    if (!this.map || !runtimeName) return runtimeName;
    if (!this.originalLines.has(url))
      this.originalLines.set(url, sourceContentFor(this.map, url)?.split('\n') ?? []);
    const text = this.originalLines.get(url)?.[line - 1]?.slice(0, maxDeclarationLength) ?? '';
    const declared = declarations.flatMap((pattern) => pattern.exec(text)?.[1] ?? []);
    if (declared.includes(runtimeName)) return runtimeName;
    return declared.find((name) => name !== 'constructor') ?? runtimeName;
  }
}
