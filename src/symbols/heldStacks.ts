import type { Notice, Site } from '../../protocol/messages';
import { packExactly, packProfile, unpackProfile } from '../../protocol/profile';

/** The stacks that a notice holds, and how to make the same notice of others. */
export interface HeldStacks {
  stacks: (readonly Site[])[];
  rebuild(stacks: Site[][]): Notice;
}

/** Undefined if it holds none. */
export function stacksIn(notice: Notice): HeldStacks | undefined {
  switch (notice.type) {
    case 'zone':
      return { stacks: [[notice.site]], rebuild: ([[site]]) => ({ ...notice, site }) };
    case 'freeze':
    case 'stall':
      return notice.calls?.length
        ? { stacks: [notice.calls], rebuild: ([calls]) => ({ ...notice, calls }) }
        : undefined;
    case 'stacks':
      return {
        stacks: notice.stacks.map(({ calls }) => calls),
        rebuild: (stacks) => ({
          ...notice,
          stacks: notice.stacks.map((stack, i) => ({ ...stack, calls: stacks[i] })),
        }),
      };
    case 'spans':
      return {
        stacks: notice.activities.map(({ calls = [] }) => calls),
        rebuild: (stacks) => ({
          ...notice,
          activities: notice.activities.map((activity, i) => ({ ...activity, calls: stacks[i] })),
        }),
      };
    case 'profile': {
      const samples = unpackProfile(notice);
      const stacks = [...new Set(samples.map(({ calls }) => calls))];
      const rebuild = (others: Site[][]) => {
        const replacement = new Map(stacks.map((calls, i) => [calls, others[i]]));
        const replaced = samples.map((sample) => ({ ...sample, calls: replacement.get(sample.calls) ?? [] }));
        // Timed calls are no samples of the time around them, so they cannot be thinned.
        return {
          ...notice,
          ...(notice.interval === 0 ? packExactly(replaced, notice.tick) : packProfile(replaced)),
        };
      };
      return samples.length > 0 ? { stacks, rebuild } : undefined;
    }
    default:
      return undefined;
  }
}
