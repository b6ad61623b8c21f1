import { win32 } from 'node:path';
import { maxStackDepth } from '../../../protocol/limits';
import type { Site } from '../../../protocol/messages';
import { Module, type WithLookup } from './module';
import { findLookup, type Lookup } from './tools';

/** For each run. Past this, they are read again. */
export const maxCachedModules = 256;

export interface ResolverOptions {
  /** Why no tool may be run on the files that this game names, if none may. */
  refusal(): string | undefined;
  /** When the game started, in epoch milliseconds, for a sender that does not date its modules. */
  startedAt?: number;
  warn(message: string): void;
}

const noTool =
  'Native functions cannot be named, since neither llvm-symbolizer nor addr2line is on the PATH. Install LLVM or binutils.';

/** Turns the addresses of one run of a native game into functions and lines. */
export class NativeResolver {
  private readonly modules = new Map<string, Module>();
  private readonly warned = new Set<string>();
  private lookup?: Promise<Lookup | undefined>;
  /** The tool runs for one module at a time, since it shares the machine with the game. */
  private running: Promise<unknown> = Promise.resolve();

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

  /** Beside code that has lines, code with none was built by someone else. */
  private withOwner(site: Site): Site {
    if (!site.mapped || site.line || site.library) return site;
    if ([...this.modules.values()].some((module) => module.hasOwnLines)) return { ...site, library: true };
    const name = win32.basename(site.url);
    this.warn(
      `${name} has no debug info, so its lines cannot be shown. Build it with -g, or debug = 1 in Cargo.`,
    );
    return site;
  }

  private moduleOf({ url, modifiedAt }: Site): Module {
    const key = `${modifiedAt}\n${url}`;
    let module = this.modules.get(key);
    if (module) return module;
    if (this.modules.size >= maxCachedModules) this.modules.clear();
    const isSameBuild = (ms: number) =>
      modifiedAt === undefined ? ms <= (this.options.startedAt ?? Infinity) : ms === modifiedAt;
    module = new Module(url, isSameBuild, this.withLookup, (message) => this.warn(message));
    this.modules.set(key, module);
    return module;
  }

  private readonly withLookup: WithLookup = (use) => {
    const result = this.running.then(async () => {
      const lookup = await (this.lookup ??= findLookup());
      if (!lookup) this.warn(noTool);
      return use(lookup);
    });
    this.running = result;
    return result;
  };

  private warn(message: string): void {
    if (this.warned.has(message) || this.warned.size >= maxCachedModules) return;
    this.warned.add(message);
    this.options.warn(message);
  }
}

function hasAddress(site: Site): boolean {
  return site.address !== undefined;
}

/** Inlining can put dozens of a library's calls above the game's. The first and last of each run are enough. */
function shortened(sites: Site[]): Site[] {
  if (sites.length <= maxStackDepth) return sites;
  return sites.filter((site, i) => !(site.library && sites[i - 1]?.library && sites[i + 1]?.library));
}
