import { pathToFileURL } from 'node:url';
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
    /** Kept where a server sent other text than its file holds. */
    private readonly lines?: { served: string[]; file: string[] },
  ) {}

  /** `path` is the file that a served script stands for. */
  static async load(url: URL, allowFetch: boolean, path?: string): Promise<Script | undefined> {
    const text = await loadText(url, allowFetch);
    if (text === undefined) return undefined;
    const lineStarts = [0];
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lineStarts.push(at + 1);
    const reference = /^sourceMappingURL=(\S+)/.exec(
      text.slice(text.lastIndexOf('# sourceMappingURL=') + 2),
    )?.[1];
    const file = path && (await loadText(pathToFileURL(path), false));
    const lines =
      file && file !== text ? { served: text.split(/\r?\n/), file: file.split(/\r?\n/) } : undefined;
    try {
      const mapUrl = reference ? new URL(reference, url) : undefined;
      const json = mapUrl && (await loadText(mapUrl, allowFetch));
      const map = json ? new AnyMap(json, (mapUrl.protocol === 'data:' ? url : mapUrl).href) : undefined;
      return new Script(text.length + (json?.length ?? 0), lineStarts, map, lines);
    } catch {
      return new Script(text.length, lineStarts, undefined, lines);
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
    if (!position) return this.inFile(located);
    const start = located.start && this.position(...located.start);
    return {
      ...position,
      name: start ? this.nameAt(start, site.name) : site.name,
      start: start && [start.line, start.column],
    };
  }

  /** With no map to go by, a served line is the file's only where the file has the same text, once. */
  private inFile(site: Site): Site {
    if (!this.lines) return site;
    const { served, file } = this.lines;
    const fileLine = (line: number) => {
      const text = served[line - 1];
      return file.indexOf(text) === file.lastIndexOf(text) ? file.indexOf(text) + 1 : 0;
    };
    const line = fileLine(site.line);
    const startLine = site.start && fileLine(site.start[0]);
    if (!line) return withoutLine(site);
    return { ...site, line, start: site.start && startLine ? [startLine, site.start[1]] : undefined };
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

/** For a place that is known only in compiled code. It still names its function and its file. */
export function withoutLine({ name, url }: Site): Site {
  return { name, url, line: 0, column: 0 };
}
