import { pathToFileURL } from 'node:url';
import type { Site } from '../../protocol/messages';
import { isLibrary } from '../frames/functions';
import { maxSourceBytes } from './load';
import { localPath } from './paths';
import { Script, withoutLine } from './script';

export const maxCachedScripts = 256;
const maxCachedPaths = 4096;

const preBundledPattern = /\/\.vite\/deps\//;

/** Each stack has its innermost call first. */
export type Stacks = readonly (readonly Site[])[];

export interface Mapper {
  /** A result's URL is a path on this machine wherever one can be found. Never rejects. */
  mapStacks(stacks: Stacks): Promise<Site[][]>;
}

export type MapperFactory = (root: string | undefined, allowFetch: boolean) => Mapper;

/** Finds where sites are in the source of one run of a game, whose scripts it reads once. */
export class SourceMapper implements Mapper {
  private readonly scripts = new Map<string, Promise<Script | undefined>>();
  private readonly paths = new Map<string, string>();
  private cachedBytes = 0;
  /** Scripts load one at a time, which bounds the memory that loading takes. */
  private loading: Promise<unknown> = Promise.resolve();

  /** `allowFetch` is for a game that is running on this machine now, whose dev server has the maps. */
  constructor(
    private readonly root: string | undefined,
    private readonly allowFetch: boolean,
  ) {}

  async mapStacks(stacks: Stacks): Promise<Site[][]> {
    const scripts = new Map<string, Script | undefined>();
    for (const site of new Set(stacks.flat())) {
      if (site.mapped || !isWorthMapping(site) || scripts.has(site.url)) continue;
      scripts.set(site.url, await this.script(site.url).catch(() => undefined));
    }
    // The stacks of a profile share most of their calls.
    const done = new Map<Site, Map<Site | undefined, Site>>();
    const mapOnce = (site: Site, callee: Site | undefined) => {
      const byCallee = done.get(site) ?? new Map<Site | undefined, Site>();
      const mapped = byCallee.get(callee) ?? this.mapWith(scripts.get(site.url), site, callee);
      done.set(site, byCallee.set(callee, mapped));
      return mapped;
    };
    return stacks.map((calls) => calls.map((site, depth) => mapOnce(site, calls[depth - 1])));
  }

  private mapWith(script: Script | undefined, site: Site, callee: Site | undefined): Site {
    if (site.mapped) return site;
    try {
      const original = isWorthMapping(site) ? this.original(script, site, callee) : site;
      return { ...original, url: this.pathOf(original.url), mapped: true };
    } catch {
      return site;
    }
  }

  private pathOf(url: string): string {
    if (this.paths.size >= maxCachedPaths) this.paths.clear();
    const path = this.paths.get(url) ?? localPath(url, this.root) ?? url;
    this.paths.set(url, path);
    return path;
  }

  private original(script: Script | undefined, site: Site, callee: Site | undefined): Site {
    if (script) return script.original(site, callee);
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
    // The paths in a pre-bundled library's map may lead out of the folder that is served.
    const isFetched = isServed(url) && !(path && preBundledPattern.test(url));
    const served = isFetched ? await Script.load(new URL(url), this.allowFetch, path) : undefined;
    // A TypeScript file has the lines that the game gave only if no server compiled it.
    const runsAsWritten = isServed(url) ? /\.[cm]?js$/ : /\.[cm]?[jt]sx?$/;
    const script =
      served ??
      (path && runsAsWritten.test(path) ? await Script.load(pathToFileURL(path), false) : undefined);
    this.cachedBytes += script?.size ?? 0;
    return script;
  }
}

/** A library's map is large, and its file is a good enough place. Vite's copy of a library is not. */
function isWorthMapping(site: Site): boolean {
  return !isLibrary(site) || preBundledPattern.test(site.url);
}

function isServed(url: string): boolean {
  return /^https?:/.test(url);
}
