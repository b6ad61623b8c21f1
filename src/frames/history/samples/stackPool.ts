import type { Site } from '../../../../protocol/messages';

/** What V8 takes for each of these on a 64-bit machine, with its entries in the pool and in the profile's caches. */
const bytesPerSite = 400;
const bytesPerStack = 400;
const bytesPerCall = 24;

/** One stack that was sampled. Every block and summary that has the stack shares this object. */
export interface PooledStack {
  /** Innermost first. */
  readonly calls: readonly Site[];
  readonly hash: number;
  /** How many blocks and summaries hold the stack, and how many of those are summaries. */
  holders: number;
  summaries: number;
}

interface PooledSite {
  readonly site: Site;
  readonly id: number;
  /** How many pooled stacks have the site, and how many of those are in summaries. */
  uses: number;
  summarisedUses: number;
}

/** Keeps each stack and each site once, for all threads, and only for as long as something holds it. */
export class StackPool {
  bytes = 0;
  /** The part of `bytes` that summaries keep alive. */
  summarisedBytes = 0;
  private readonly stacks = new Buckets<PooledStack>();
  private readonly files = new Map<string, { url: string; sites: Buckets<PooledSite> }>();
  private readonly pooledSites = new Map<Site, PooledSite>();
  private nextSiteId = 1;

  /**
   * Gives a function that finds the pooled stack for a list of calls. It remembers the objects that it was given, so
   * use it for one message, hold or discard each stack that it gives, and release nothing meanwhile.
   */
  finder(): (calls: readonly Site[]) => PooledStack {
    const sites = new Map<Site, PooledSite>();
    const stacks = new Map<readonly Site[], PooledStack>();
    const findSite = (site: Site) => {
      let found = sites.get(site);
      if (!found) sites.set(site, (found = this.siteLike(site)));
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
      if (stack.holders > 0 || !this.stacks.remove(stack.hash, stack)) continue;
      this.bytes -= bytesOfStack(stack);
      for (const site of stack.calls) this.releaseSite(site);
    }
  }

  private countAsSummarised(stack: PooledStack, change: 1 | -1): void {
    this.summarisedBytes += change * bytesOfStack(stack);
    for (const site of stack.calls) {
      const pooled = this.pooledSites.get(site);
      if (!pooled) continue;
      pooled.summarisedUses += change;
      if (pooled.summarisedUses === (change > 0 ? 1 : 0)) this.summarisedBytes += change * bytesOfSite(site);
    }
  }

  private stackOf(sites: PooledSite[]): PooledStack {
    let hash = 0;
    for (const { id } of sites) hash = mix(hash, id);
    for (const known of this.stacks.at(hash)) {
      const { calls } = known;
      if (calls.length === sites.length && calls.every((site, at) => site === sites[at].site)) return known;
    }
    for (const site of sites) site.uses++;
    const stack = { calls: sites.map(({ site }) => site), hash, holders: 0, summaries: 0 };
    this.stacks.add(hash, stack);
    this.bytes += bytesOfStack(stack);
    return stack;
  }

  private siteLike(site: Site): PooledSite {
    let file = this.files.get(site.url);
    if (!file) this.files.set(site.url, (file = { url: site.url, sites: new Buckets() }));
    const hash = hashOfSite(site);
    for (const known of file.sites.at(hash)) if (isSamePlace(known.site, site)) return known;
    // Each message brings its own copy of a path, and one copy is enough.
    const pooled = { site: { ...site, url: file.url }, id: this.nextSiteId++, uses: 0, summarisedUses: 0 };
    file.sites.add(hash, pooled);
    this.pooledSites.set(pooled.site, pooled);
    this.bytes += bytesOfSite(site);
    return pooled;
  }

  private releaseSite(site: Site): void {
    const pooled = this.pooledSites.get(site);
    if (!pooled || --pooled.uses > 0) return;
    const file = this.files.get(site.url);
    file?.sites.remove(hashOfSite(site), pooled);
    if (file?.sites.isEmpty) this.files.delete(site.url);
    this.pooledSites.delete(site);
    this.bytes -= bytesOfSite(site);
  }
}

/** Items by their hash. Making a text key for each site and stack of every message took a third of the time to read one. */
class Buckets<Item> {
  private readonly byHash = new Map<number, readonly Item[]>();

  get isEmpty(): boolean {
    return this.byHash.size === 0;
  }

  at(hash: number): readonly Item[] {
    return this.byHash.get(hash) ?? [];
  }

  add(hash: number, item: Item): void {
    this.byHash.set(hash, this.at(hash).concat([item]));
  }

  /** Tells whether `item` was there. */
  remove(hash: number, item: Item): boolean {
    const items = this.at(hash);
    const others = items.filter((other) => other !== item);
    if (others.length > 0) this.byHash.set(hash, others);
    else this.byHash.delete(hash);
    return others.length < items.length;
  }
}

/** Gives 30 bits, which V8 keeps as a small integer. */
function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return (mixed ^ (mixed >>> 15)) & 0x3fffffff;
}

function hashOfSite({ name, line, start, address = 0 }: Site): number {
  let hash = mix(mix(line, address), start ? start[1] : 0);
  // Sites with no line, such as a library's, differ only by name.
  if (line === 0) for (let at = 0; at < name.length; at++) hash = mix(hash, name.charCodeAt(at));
  return hash;
}

/** Two columns of one line are one place. */
function isSamePlace(a: Site, b: Site): boolean {
  const startsAlike = a.start?.[0] === b.start?.[0] && a.start?.[1] === b.start?.[1];
  return a.line === b.line && a.address === b.address && a.name === b.name && startsAlike;
}

function bytesOfStack({ calls }: PooledStack): number {
  return bytesPerStack + bytesPerCall * calls.length;
}

function bytesOfSite({ name }: Site): number {
  return bytesPerSite + name.length;
}
