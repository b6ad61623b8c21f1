import { type Site, waitingName } from '../../../protocol/messages';
import type { Sample } from '../../../protocol/profile';

type Calls = readonly Site[];

const waiting: Site = { name: waitingName, url: '', line: 0, column: 0 };

/** A line that has this share of a function's waits, and as little of its other samples, is where it waits. */
const clearShare = 0.8;

/**
 * Gives new stacks to the samples of one function, of which `waits` were blocked. Lines were dealt to them before
 * that was known, so the waits now get the line that waits, and the others get the lines that this frees.
 */
export function waitingStacks(samples: readonly Sample[], waits: ReadonlySet<Sample>): Map<Sample, Calls> {
  const running = samples.filter((sample) => !waits.has(sample));
  const line = lineThatWaits(samples, waits);
  const place = line ?? atStart(samples[0].calls);
  const calls = [waiting, ...place];
  const stacks = new Map<Sample, Calls>([...waits].map((sample) => [sample, calls]));
  const freed = [...waits].map((sample) => sample.calls).filter((other) => other !== line);
  const onLine = running.filter((sample) => sample.calls === line);
  // The clocks blur the ends of a brief wait, so a line that mostly waits is taken to do nothing else.
  const rest = onLine.length - freed.length < waits.size ? calls : place;
  for (const sample of onLine) stacks.set(sample, freed.pop() ?? rest);
  return stacks;
}

/** Gives nothing if two lines fit equally well. */
function lineThatWaits(samples: readonly Sample[], waits: ReadonlySet<Sample>): Calls | undefined {
  const counts = new Map<Calls, { all: number; waits: number }>();
  for (const sample of samples) {
    const count = counts.get(sample.calls) ?? { all: 0, waits: 0 };
    counts.set(sample.calls, { all: count.all + 1, waits: count.waits + +waits.has(sample) });
  }
  const clear = [...counts].find(([, count]) => count.waits >= clearShare * Math.max(waits.size, count.all));
  if (clear) return clear[0];
  const [best, second] = [...counts]
    .map(([calls, { all }]) => ({ calls, misfit: Math.abs(all - waits.size) }))
    .sort((a, b) => a.misfit - b.misfit);
  return !second || second.misfit - best.misfit > (1 - clearShare) * waits.size ? best.calls : undefined;
}

function atStart([site, ...callers]: Calls): Calls {
  const [line, column] = site.start ?? [site.line, site.column];
  return [{ ...site, line, column }, ...callers];
}
