import type { Profile, Site } from '../../../../protocol/messages';
import { packProfile, type Sample } from '../../../../protocol/profile';
import type { Range } from '../../range';
import { msToNs } from '../../units';
import { type Block, waitingNode } from './block';
import type { Samples } from './samples';

/** Longer than a sender's, so that fewer messages repeat the same sites. */
const messageSeconds = 4;

/** Far under the limit of a line, and enough that what was stored is not thinned again. */
const maxMessageLength = 600_000;

/** The samples of `range` as messages in nanoseconds, whose times `when` gives. */
export function* replaySamples(
  store: Samples,
  range: Range,
  when: (ms: number) => number,
): Generator<Profile> {
  for (const block of store.in(range)) {
    const callsOf = stacksOf(block, store.sites);
    const load = Number((block.cpuMs / (block.toMs - block.fromMs)).toFixed(2));
    const stepMs = 1000 * messageSeconds * 2 ** block.coarseness;
    const endMs = Math.min(block.toMs, range.toMs);
    for (let fromMs = Math.max(block.fromMs, range.fromMs); fromMs < endMs; fromMs += stepMs) {
      const samples: Sample[] = [];
      block.each({ fromMs, toMs: Math.min(fromMs + stepMs, endMs) }, (node, beginMs, untilMs) =>
        samples.push({ when: when(beginMs), duration: msToNs(untilMs - beginMs), calls: callsOf(node) }),
      );
      if (samples.length > 0) yield { ...packProfile(samples, maxMessageLength), load };
    }
  }
}

/** Gives the calls of a block's nodes, innermost first, making each list once. */
function stacksOf(block: Block, sites: readonly Site[]): (node: number) => Site[] {
  const stacks = new Map<number, Site[]>([[waitingNode, []]]);
  return function callsOf(node: number): Site[] {
    const calls = stacks.get(node) ?? [sites[block.sites[node]], ...callsOf(block.parents[node])];
    stacks.set(node, calls);
    return calls;
  };
}
