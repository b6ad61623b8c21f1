import type { Site } from '../../../../protocol/messages';

/** What V8 takes for each of these on a 64-bit machine, with its key and its entry in a map. */
const bytesPerSite = 330;
const bytesPerStack = 190;
const bytesPerCall = 14;

/** One stack that was sampled. Every block and summary that has the stack shares this object. */
export interface PooledStack {
  /** Innermost first. */
  readonly calls: readonly Site[];
  readonly key: string;
  /** How many blocks and summaries hold the stack, and how many of those are summaries. */
  holders: number;
  summaries: number;
}

interface PooledSite {
  readonly site: Site;
  readonly id: number;
  readonly key: string;
  /** How many pooled stacks have the site, and how many of those are in summaries. */
  uses: number;
  summarisedUses: number;
}

/** Keeps each stack and each site once, for all threads, and only for as long as something holds it. */
export class StackPool {
  bytes = 0;
  /** The part of `bytes` that summaries keep alive. */
  summarisedBytes = 0;
  private readonly stacks = new Map<string, PooledStack>();
  private readonly files = new Map<string, { url: string; sites: Map<string, PooledSite> }>();
  private readonly pooledSites = new Map<Site, PooledSite>();
  private nextSiteId = 0;

  /**
   * Gives a function that finds the pooled stack for a list of calls. It remembers the objects that it was given, so
   * use it for one message, hold or discard each stack that it gives, and release nothing meanwhile.
   */
  finder(): (calls: readonly Site[]) => PooledStack {
    const sites = new Map<Site, PooledSite>();
    const stacks = new Map<readonly Site[], PooledStack>();
    const findSite = (site: Site) => {
      let found = sites.get(site);
      if (!found) sites.set(site, (found = this.pooledSites.get(site) ?? this.siteLike(site)));
      return found;
    };
    return (calls) => {
      let found = stacks.get(calls);
      if (!found) stacks.set(calls, (found = this.stackOf(calls.map(findSite))));
      return found;
    };
  }

  hold(stack: PooledStack, holder: 'block' | 'summary'): void {
    stack.holders++;
    if (holder === 'summary' && stack.summaries++ === 0) this.countAsSummarised(stack, 1);
  }

  release(stacks: readonly PooledStack[], holder: 'block' | 'summary'): void {
    for (const stack of stacks) {
      if (holder === 'summary' && --stack.summaries === 0) this.countAsSummarised(stack, -1);
      stack.holders--;
    }
    this.discard(stacks);
  }

  /** Lets go of those of `stacks` that nothing holds. */
  discard(stacks: readonly PooledStack[]): void {
    for (const stack of stacks) {
      if (stack.holders > 0 || !this.stacks.delete(stack.key)) continue;
      this.bytes -= bytesOf(stack);
      for (const site of stack.calls) this.releaseSite(site);
    }
  }

  private countAsSummarised(stack: PooledStack, change: 1 | -1): void {
    this.summarisedBytes += change * bytesOf(stack);
    for (const site of stack.calls) {
      const pooled = this.pooledSites.get(site);
      if (!pooled) continue;
      const wasSummarised = pooled.summarisedUses > 0;
      pooled.summarisedUses += change;
      if (wasSummarised !== pooled.summarisedUses > 0) this.summarisedBytes += change * bytesOfSite(pooled);
    }
  }

  private stackOf(sites: PooledSite[]): PooledStack {
    const key = sites.map(({ id }) => id).join();
    let stack = this.stacks.get(key);
    if (stack) return stack;
    for (const site of sites) site.uses++;
    this.stacks.set(key, (stack = { calls: sites.map(({ site }) => site), key, holders: 0, summaries: 0 }));
    this.bytes += bytesOf(stack);
    return stack;
  }

  private siteLike(site: Site): PooledSite {
    const { name, line, start, address = '' } = site;
    const key = [line, start ? start[0] : '', start ? start[1] : '', address, name].join();
    let file = this.files.get(site.url);
    if (!file) this.files.set(site.url, (file = { url: site.url, sites: new Map() }));
    let pooled = file.sites.get(key);
    if (pooled) return pooled;
    // Each message brings its own copy of a path, and one copy is enough.
    pooled = { site: { ...site, url: file.url }, id: this.nextSiteId++, key, uses: 0, summarisedUses: 0 };
    file.sites.set(key, pooled);
    this.pooledSites.set(pooled.site, pooled);
    this.bytes += bytesOfSite(pooled);
    return pooled;
  }

  private releaseSite(site: Site): void {
    const pooled = this.pooledSites.get(site);
    if (!pooled || --pooled.uses > 0) return;
    const file = this.files.get(site.url);
    file?.sites.delete(pooled.key);
    if (file?.sites.size === 0) this.files.delete(site.url);
    this.pooledSites.delete(site);
    this.bytes -= bytesOfSite(pooled);
  }
}

function bytesOf({ calls }: PooledStack): number {
  return bytesPerStack + bytesPerCall * calls.length;
}

function bytesOfSite({ key }: PooledSite): number {
  return bytesPerSite + 2 * key.length;
}
