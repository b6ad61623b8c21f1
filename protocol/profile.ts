/** Turns stack samples into `profile` messages, and back. Times are in the stream's unit. */
import { maxProfileDepth, maxProfileLength } from './limits';
import type { Profile, ProfileFile, ProfileSite, Site } from './messages';

/** What a thread was doing for a stretch of time. */
export interface Sample {
  when: number;
  duration: number;
  /** Innermost first, and empty while the thread was idle. Samples of one stack should share one array. */
  calls: readonly Site[];
  /** For timed code, how many calls the sample stands for. */
  count?: number;
}

/** In place of a node, for time that was not sampled. */
export const unsampled = -1;

/** Times are rounded to this part of a message's span, which keeps each to two or three digits. */
const ticksPerProfile = 10_000;

/**
 * `samples` are in order, do not overlap, and are at least one. If they make too long a message, fewer are kept,
 * and each stands for more time.
 */
export function packProfile(samples: readonly Sample[], maxLength = maxProfileLength): Profile {
  for (let step = 1; ;) {
    const profile = packExactly(step === 1 ? samples : thinned(samples, step));
    const excess = JSON.stringify(profile).length / maxLength;
    if (excess <= 1 || step >= samples.length) return profile;
    step = Math.ceil(step * excess * 1.2);
  }
}

export function unpackProfile(profile: Profile): Sample[] {
  const { nodes, tick, counts } = profile;
  const sites = sitesOf(profile);
  const stacks = new Map<number, Site[]>();
  const callsOf = (leaf: number) => {
    const calls: Site[] = [];
    for (let node = leaf; node > 0; node = nodes[2 * node - 2]) calls.push(sites[nodes[2 * node - 1]]);
    stacks.set(leaf, calls);
    return calls;
  };
  const samples: Sample[] = [];
  for (let at = 0, ticks = 0; at < profile.samples.length; ticks += profile.samples[at + 1], at += 2) {
    const node = profile.samples[at];
    if (node === unsampled) continue;
    const calls = stacks.get(node) ?? callsOf(node);
    const sample = { when: profile.when + ticks * tick, duration: profile.samples[at + 1] * tick, calls };
    samples.push(counts ? { ...sample, count: counts[at / 2] } : sample);
  }
  return samples;
}

/** A viewer does this for hundreds of sites a second, and spreading each site's file into it would cost several times more. */
function sitesOf({ files, sites }: Profile): Site[] {
  return sites.map((packed) => {
    const { url, mapped, library, modifiedAt } = files[packed[0]];
    const site: Site =
      packed.length === 2
        ? { name: '', url, line: 0, column: 0, address: packed[1] }
        : { name: packed[1], url, line: packed[2], column: packed[3] };
    if (packed.length === 6 && packed[4] > 0) site.start = [packed[4], packed[5]];
    if (mapped !== undefined) site.mapped = mapped;
    if (library !== undefined) site.library = library;
    if (modifiedAt !== undefined) site.modifiedAt = modifiedAt;
    return site;
  });
}

/** As `packProfile`, but keeps every sample however long the message gets. Times are rounded to `tick`. */
export function packExactly(samples: readonly Sample[], tick = tickFor(samples)): Profile {
  const { when } = samples[0];
  const counts = samples.some(({ count }) => count) ? ([] as number[]) : undefined;
  const tree = new Tree();
  const packed: number[] = [];
  let ticks = 0;
  const extend = (node: number, until: number, count = 0) => {
    const more = Math.round((until - when) / tick) - ticks;
    // A call that was too brief for a tick still counts as a call.
    if (more <= 0 && count === 0) return;
    ticks += Math.max(more, 0);
    // Pairs are never merged: that a sample was taken is evidence, and a reader may count them.
    packed.push(node, Math.max(more, 0));
    counts?.push(count);
  };
  for (const sample of samples) {
    extend(unsampled, sample.when);
    extend(tree.nodeOf(sample.calls), endOf(sample), sample.count);
  }
  const { files, sites, nodes } = tree;
  return {
    type: 'profile',
    when,
    tick,
    files: files.items,
    sites: sites.items,
    nodes,
    samples: packed,
    ...(counts && { counts }),
  };
}

function tickFor(samples: readonly Sample[]): number {
  const span = endOf(samples[samples.length - 1]) - samples[0].when;
  return Number((span / ticksPerProfile).toPrecision(2)) || 1;
}

/** Each run of `step` samples becomes the one at the middle of its time, so that long and short ones weigh rightly. */
function thinned(samples: readonly Sample[], step: number): Sample[] {
  const kept: Sample[] = [];
  for (let from = 0, to = 1; from < samples.length; from = to++) {
    const isJoined = (at: number) => samples[at].when - endOf(samples[at - 1]) < samples[at].duration / 100;
    while (to < samples.length && to - from < step && isJoined(to)) to++;
    const { when } = samples[from];
    const duration = endOf(samples[to - 1]) - when;
    const middle = samples.slice(from, to).findLast((sample) => sample.when <= when + duration / 2);
    kept.push({ when, duration, calls: (middle ?? samples[from]).calls });
  }
  return kept;
}

function endOf({ when, duration }: Sample): number {
  return when + duration;
}

/** Stacks that share their outer calls share their nodes. Node 0 is the root. */
class Tree {
  readonly files = new Table<ProfileFile>();
  readonly sites = new Table<ProfileSite>();
  readonly nodes: number[] = [];
  private readonly children = new Map<string, number>();
  private readonly knownSites = new Map<Site, number>();
  private readonly knownStacks = new Map<readonly Site[], number>();

  nodeOf(calls: readonly Site[]): number {
    let node = this.knownStacks.get(calls);
    if (node === undefined) {
      node = shortened(calls).reduceRight((parent, site) => this.childOf(parent, this.indexOf(site)), 0);
      this.knownStacks.set(calls, node);
    }
    return node;
  }

  private childOf(parent: number, site: number): number {
    const key = `${parent} ${site}`;
    let node = this.children.get(key);
    if (node === undefined) this.children.set(key, (node = this.nodes.push(parent, site) / 2));
    return node;
  }

  private indexOf(site: Site): number {
    let index = this.knownSites.get(site);
    if (index === undefined) {
      const { name, line, column, start = [0, 0], address, url, mapped, library, modifiedAt } = site;
      const file = this.files.indexOf({ url, mapped, library, modifiedAt });
      index = this.sites.indexOf(
        address === undefined ? [file, name, line, column, ...start] : [file, address],
      );
      this.knownSites.set(site, index);
    }
    return index;
  }
}

/** The ends of a deep stack say what ran and why. Its middle is recursion. */
function shortened(calls: readonly Site[]): readonly Site[] {
  const half = maxProfileDepth / 2;
  return calls.length > maxProfileDepth ? [...calls.slice(0, half), ...calls.slice(-half)] : calls;
}

/** A list that holds each value once. */
class Table<Item> {
  readonly items: Item[] = [];
  private readonly indexes = new Map<string, number>();

  indexOf(item: Item): number {
    const key = JSON.stringify(item);
    let index = this.indexes.get(key);
    if (index === undefined) this.indexes.set(key, (index = this.items.push(item) - 1));
    return index;
  }
}
