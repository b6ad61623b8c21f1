import { win32 } from 'node:path';
import { maxStackDepth } from '../../../protocol/limits';
import type { Site } from '../../../protocol/messages';
import { NativeModule } from './module';
import { maxCachedModules } from './symbolizer';

export interface ResolverOptions {
  /** Why no tool may be run on the files that this game names, if none may. */
  refusal(): string | undefined;
  /** When the game started, in epoch milliseconds, for a sender that does not date its modules. */
  startedAt?: number;
  warn(message: string): void;
}

/** Turns the addresses of one run of a native game into functions and lines. */
export class NativeResolver {
  private readonly modules = new Map<string, NativeModule>();
  private readonly warned = new Set<string>();

  constructor(private readonly options: ResolverOptions) {}

  /**
   * Each stack is innermost first. An address that cannot be resolved stays as it is, and so does a site that has
   * none. Never rejects.
   */
  async resolveStacks(stacks: readonly (readonly Site[])[]): Promise<readonly (readonly Site[])[]> {
    if (!stacks.some((calls) => calls.some(hasAddress))) return stacks;
    // The stacks of a profile share most of their calls.
    const asked = [...new Set(stacks.flat())];
    const answers = await Promise.all(asked.map((site) => this.sitesFor(site)));
    const found = new Map(asked.map((site, i) => [site, answers[i].map((each) => this.withOwner(each))]));
    return stacks.map((calls) => shortened(calls.flatMap((site) => found.get(site) ?? [])));
  }

  private async sitesFor(site: Site): Promise<Site[]> {
    if (site.address === undefined) return [site];
    const module = this.moduleOf(site);
    const refusal = this.options.refusal();
    if (refusal) this.warn(refusal);
    const sites = refusal ? undefined : await module.sitesAt(site.address);
    return sites ?? [module.isSystem ? module.unnamed : site];
  }

  /** In a game whose own code has lines, code with no lines was built by someone else, so it is a library. */
  private withOwner(site: Site): Site {
    if (!site.mapped || site.line || site.library) return site;
    if ([...this.modules.values()].some((module) => module.hasOwnLines)) return { ...site, library: true };
    const name = win32.basename(site.url);
    this.warn(
      `${name} has no debug info, so its lines cannot be shown. Build it with -g, or debug = 1 in Cargo.`,
    );
    return site;
  }

  private moduleOf({ url, modifiedAt }: Site): NativeModule {
    const key = `${modifiedAt}\n${url}`;
    let module = this.modules.get(key);
    if (module) return module;
    if (this.modules.size >= maxCachedModules) this.modules.clear();
    const isSameBuild = (ms: number) =>
      modifiedAt === undefined ? ms <= (this.options.startedAt ?? Infinity) : ms === modifiedAt;
    module = new NativeModule(url, isSameBuild, (message) => this.warn(message));
    this.modules.set(key, module);
    return module;
  }

  private warn(message: string): void {
    if (this.warned.has(message) || this.warned.size >= maxCachedModules) return;
    this.warned.add(message);
    this.options.warn(message);
  }
}

function hasAddress(site: Site): boolean {
  return site.address !== undefined;
}

/** Inlining can put dozens of a library's calls above the game's. Of such calls in a row, the first and last are kept. */
function shortened(sites: Site[]): Site[] {
  if (sites.length <= maxStackDepth) return sites;
  return sites.filter((site, i) => !(site.library && sites[i - 1]?.library && sites[i + 1]?.library));
}
