import { SourceMap, type SourceMapping, type SourceMapPayload } from 'node:module';
import type { Site } from '../../../protocol/messages';

export const maxLoaderMaps = 4096;

const compiledInMemory = /\.(?:[cm]?tsx?|jsx)(?:\?.*)?$/;

/** The source maps that a loader such as tsx keeps in the game's thread, as the server's thread learns them. */
export class LoaderMaps {
  private readonly maps = new Map<string, SourceMap | 'none' | 'asked'>();

  /** `ask` is absent where the game's thread keeps no maps. */
  constructor(private readonly ask?: (url: string) => void) {}

  /** Asks for the maps of some scripts, and tells whether they are all here. */
  request(scripts: readonly string[]): boolean {
    const urls = scripts.filter((url) => this.mayHaveMap(url));
    for (const url of urls) {
      if (this.maps.has(url) || this.maps.size >= maxLoaderMaps) continue;
      this.maps.set(url, 'asked');
      this.ask?.(url);
    }
    return urls.every((url) => this.maps.get(url) !== 'asked');
  }

  add(url: string, payload: SourceMapPayload | undefined): void {
    this.maps.set(url, payload ? new SourceMap(payload) : 'none');
  }

  /** With no line at all, rather than a compiled one, if its map has not come. */
  original(site: Site): Site {
    const map = this.mayHaveMap(site.url) ? this.maps.get(site.url) : 'none';
    if (map === 'none') return site;
    const place = (line: number, column: number): [number, number] | undefined => {
      const entry =
        map instanceof SourceMap ? (map.findEntry(line - 1, column - 1) as SourceMapping) : undefined;
      return entry?.originalLine !== undefined
        ? [entry.originalLine + 1, entry.originalColumn + 1]
        : undefined;
    };
    const start = site.start && place(...site.start);
    const [line, column] = place(site.line, site.column) ?? start ?? [0, 0];
    return { ...site, line, column, start };
  }

  private mayHaveMap(url: string): boolean {
    return !!this.ask && compiledInMemory.test(url);
  }
}
