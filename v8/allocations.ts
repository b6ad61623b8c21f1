import type { Profile, Site } from '../protocol/messages';
import { packProfile, type Sample } from '../protocol/profile';
import { type CallFrame, siteOf, type SiteReview } from './callFrame';

/** What `HeapProfiler.stopSampling` gives. */
export interface HeapProfile {
  head: HeapNode;
}

export interface HeapNode {
  callFrame: CallFrame;
  /** V8's estimate of the bytes that the function itself allocated. */
  selfSize: number;
  children: HeapNode[];
}

/**
 * For `HeapProfiler.startSampling`. Garbage is what has been collected, so that must stay in the profile. A shorter
 * interval slows a game that allocates much.
 */
export const allocationSampling = {
  samplingInterval: 1 << 20,
  includeObjectsCollectedByMajorGC: true,
  includeObjectsCollectedByMinorGC: true,
};

/** Allocations are read seldom, so their message may be longer than one of time. */
const allocationsLength = 200_000;

export interface Allocator {
  bytes: number;
  /** Innermost first, each where its function begins. */
  calls: Site[];
}

/** Each stack that allocated, the greatest first. */
export function allocatorsOf({ head }: HeapProfile, review: SiteReview = (site) => site): Allocator[] {
  const allocators: Allocator[] = [];
  const visit = ({ callFrame, selfSize, children }: HeapNode, callers: Site[]) => {
    const site = review(siteOf(callFrame));
    const calls = site ? [site, ...callers] : callers;
    if (selfSize > 0 && calls.length) allocators.push({ bytes: selfSize, calls });
    for (const child of children) visit(child, calls);
  };
  for (const child of head.children) visit(child, []);
  return allocators.sort((a, b) => b.bytes - a.bytes);
}

/** The message for what was allocated in the `duration` after `when`, which are in the stream's unit. */
export function packAllocations(allocators: readonly Allocator[], when: number, duration: number): Profile {
  let total = 0;
  const samples = allocators.map(({ bytes, calls }): Sample => ({
    when: (total += bytes) - bytes,
    duration: bytes,
    calls,
  }));
  const nothing: Profile = { type: 'profile', when, tick: 1, files: [], sites: [], nodes: [], samples: [] };
  return {
    ...(samples.length ? packProfile(samples, allocationsLength) : nothing),
    when,
    unit: 'bytes',
    duration,
  };
}
