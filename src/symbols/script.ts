import { pathToFileURL } from 'node:url';
import {
  AnyMap,
  LEAST_UPPER_BOUND,
  originalPositionFor,
  type SectionedSourceMapInput,
  sourceContentFor,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import { type Site, topLevelName } from '../../protocol/messages';
import { CallSites } from './callSites';
import { loadText } from './load';
import { declaredName, nameAfterParent } from './names';
import { withLiteralHashes } from './paths';

/** A script that a game ran, and its source map if it has one. */
export class Script {
  private readonly originalLines = new Map<string, string[]>();

  private constructor(
    readonly size: number,
    private readonly source: CallSites,
    private readonly map?: TraceMap,
    /** Kept where a server sent other text than its file holds. */
    private readonly lines?: { served: string[]; file: string[] },
  ) {}

  /** `path` is the file that a served script stands for. */
  static async load(url: URL, allowFetch: boolean, path?: string): Promise<Script | undefined> {
    const text = await loadText(url, allowFetch);
    if (text === undefined) return undefined;
    const source = new CallSites(text);
    const reference = /^sourceMappingURL=(\S+)/.exec(
      text.slice(text.lastIndexOf('# sourceMappingURL=') + 2),
    )?.[1];
    const file = path && (await loadText(pathToFileURL(path), false));
    const lines =
      file && file !== text ? { served: text.split(/\r?\n/), file: file.split(/\r?\n/) } : undefined;
    try {
      const mapUrl = reference ? new URL(withLiteralHashes(reference), url) : undefined;
      const json = mapUrl && (await loadText(mapUrl, allowFetch));
      const map = json
        ? new AnyMap(parseMap(json), (mapUrl.protocol === 'data:' ? url : mapUrl).href)
        : undefined;
      return new Script(text.length + (json?.length ?? 0), source, map, lines);
    } catch {
      return new Script(text.length, source, undefined, lines);
    }
  }

  /** The site in the code as it was written. Its URL is that of the original file. `callee` is what it was calling. */
  original(site: Site, callee?: Site): Site {
    const { offset, ...given } = site;
    const place = offset === undefined ? undefined : this.source.placeAt(offset);
    const located = this.source.locate(
      place ? { ...given, ...place, start: [place.line, place.column] } : given,
      callee,
    );
    const position = this.position(located.line, located.column);
    if (!position) {
      const name = site.name || (located.start && nameAfterParent(this.linesOf(), ...located.start)) || '';
      return this.inFile({ ...located, name });
    }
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

  private nameAt({ url, line, column }: Omit<Site, 'name'>, runtimeName: string): string {
    if (runtimeName === topLevelName) return runtimeName;
    const lines = this.linesOf(url);
    return runtimeName ? declaredName(lines, line, runtimeName) : nameAfterParent(lines, line, column);
  }

  /** The lines of a source in the map, or else of the script itself. */
  private linesOf(url = ''): string[] {
    let lines = this.originalLines.get(url);
    if (!lines) {
      const text = url && this.map ? sourceContentFor(this.map, url) : this.source.text;
      this.originalLines.set(url, (lines = text?.split('\n') ?? []));
    }
    return lines;
  }
}

function parseMap(json: string): SectionedSourceMapInput {
  const map = JSON.parse(json) as { sources?: (string | null)[]; sourceRoot?: string };
  map.sources &&= map.sources.map((source) => source && withLiteralHashes(source));
  map.sourceRoot &&= withLiteralHashes(map.sourceRoot);
  return map as SectionedSourceMapInput;
}

/** For a place that is known only in compiled code. It still names its function and its file. */
export function withoutLine({ name, url }: Site): Site {
  return { name, url, line: 0, column: 0 };
}
