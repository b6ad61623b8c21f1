import type { Site } from '../../../protocol/messages';
import type { Sample } from '../../../protocol/profile';

/**
 * V8 often loses the stack inside a built-in such as `sort`, and a busy machine makes it miss samples. Calls that
 * were under way both before and after such a stretch are taken to have gone on through it.
 */
export function withLostStacks<Timed extends Sample & { kind?: string }>(samples: Timed[]): Timed[] {
  const filled = [...samples];
  let last = -1;
  samples.forEach((sample, index) => {
    if (sample.kind === 'lost' || sample.kind === 'unseen') return;
    const calls = last >= 0 && index > last + 1 ? sharedCallers(samples[last].calls, sample.calls) : [];
    if (calls.length)
      for (let lost = last + 1; lost < index; lost++) filled[lost] = { ...samples[lost], calls };
    last = index;
  });
  return filled.filter(({ kind, calls }) => kind !== 'unseen' || calls.length > 0);
}

/** The outer calls that two stacks have in common. */
function sharedCallers(a: readonly Site[], b: readonly Site[]): Site[] {
  const differs = (call: Site, i: number) => {
    const other = b[b.length - a.length + i] as Site | undefined;
    return call.url !== other?.url || call.name !== other.name || String(call.start) !== String(other.start);
  };
  return a.slice(a.findLastIndex(differs) + 1);
}
