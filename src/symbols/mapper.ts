import { pathToFileURL } from 'node:url';
import type { Site } from '../../sdk/src/protocol/messages';
import { isLibrary } from '../frames/analysis/suspects';
import { maxSourceBytes } from './load';
import { localPath } from './paths';
import { Script, withoutLine } from './script';

export const maxCachedScripts = 256;

/** Finds where sites are in the source of one run of a game, whose scripts it reads once. */
export class SourceMapper {
  private readonly scripts = new Map<string, Promise<Script | undefined>>();
  private cachedBytes = 0;
  /** Scripts load one at a time, which bounds the memory that loading takes. */
  private loading: Promise<unknown> = Promise.resolve();

  /** `allowFetch` is for a game that is running on this machine now, whose dev server has the maps. */
  constructor(
    private readonly root: string | undefined,
    private readonly allowFetch: boolean,
  ) {}

  /** The result's URL is a path on this machine wherever one can be found. Never rejects. */
  async map(site: Site): Promise<Site> {
    if (site.mapped) return site;
    try {
      // A library's map is large, and leads nowhere that the developer would edit.
      const original = isLibrary(site) ? site : await this.original(site);
      return { ...original, url: localPath(original.url, this.root) ?? original.url, mapped: true };
    } catch {
      return site;
    }
  }

  private async original(site: Site): Promise<Site> {
    const script = await this.script(site.url);
    if (script) return script.original(site);
    // A server may have compiled what it sent, so its lines are not known to be those of the file.
    return isServed(site.url) && localPath(site.url, this.root) ? withoutLine(site) : site;
  }

  private script(url: string): Promise<Script | undefined> {
    let script = this.scripts.get(url);
    if (script) return script;
    if (this.scripts.size >= maxCachedScripts || this.cachedBytes > maxSourceBytes) {
      this.scripts.clear();
      this.cachedBytes = 0;
    }
    script = this.loading.then(() => this.load(url));
    this.scripts.set(url, script);
    this.loading = script.catch(() => {});
    return script;
  }

  private async load(url: string): Promise<Script | undefined> {
    const path = localPath(url, this.root);
    const served = isServed(url) ? await Script.load(new URL(url), this.allowFetch, path) : undefined;
    const script =
      served ?? (path && /\.[cm]?js$/.test(path) ? await Script.load(pathToFileURL(path), false) : undefined);
    this.cachedBytes += script?.size ?? 0;
    return script;
  }
}

function isServed(url: string): boolean {
  return /^https?:/.test(url);
}
