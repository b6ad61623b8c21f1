/** Makes a sum of stacks smaller. It gives up callers first, then lines, and functions last. No weight is lost. */
import { type Site, waitingName } from '../../../../protocol/messages';
import type { ByKind } from './frameKinds';
import type { PooledStack, StackPool } from './stackPool';
import { StackSum } from './stackSum';

/** Stands for the calls that a limit has left no room to tell apart, so that their time is not put on another. */
export const otherCalls: Site = { name: '(other calls)', url: '', line: 0, column: 0, mapped: true };

export type SampleLoss = 'callers' | 'lines' | 'functions';

type Entry = [calls: readonly Site[], weights: ByKind];

/** The outermost calls that a shortened stack keeps, since they say which part of the frame it belongs to. */
const outerCalls = 3;

/** Each step is applied to the lighter stacks only, and only if the steps before it have left too many. */
const steps: [SampleLoss, (calls: readonly Site[]) => readonly Site[]][] = [
  ['callers', (calls) => withoutMiddle(calls, outerCalls)],
  ['callers', (calls) => withoutMiddle(calls, 0)],
  ['lines', (calls) => withoutMiddle(calls, 0).map(atFunctionStart)],
  ['functions', (calls) => (calls[0]?.name === waitingName ? [calls[0], otherCalls] : [otherCalls])],
];

/**
 * Brings `sum` down to about `maxStacks`, as far as the losses up to `worstLoss` can. The caller must hold the stacks
 * of the result before anything is released.
 */
export function simplified(
  sum: StackSum,
  pool: StackPool,
  { maxStacks, worstLoss }: { maxStacks: number; worstLoss: SampleLoss },
): { sum: StackSum; loss?: SampleLoss } {
  if (sum.weights.size <= maxStacks) return { sum };
  let entries = [...sum.weights].map(([{ calls }, weights]): Entry => [calls, weights]);
  let loss: SampleLoss | undefined;
  for (const [stepLoss, shorten] of steps.slice(0, steps.findLastIndex(([it]) => it === worstLoss) + 1)) {
    if (entries.length <= maxStacks) break;
    entries.sort(([, a], [, b]) => b[0] + b[1] + b[2] - (a[0] + a[1] + a[2]));
    // Half of the room is for the stacks that stay as they are. Only giving up functions needs no room for the rest.
    const kept = stepLoss === 'functions' ? maxStacks - 1 : maxStacks / 2;
    const shortens = (at: number, calls: readonly Site[]) =>
      calls.length > 0 && (at >= kept || stepLoss === 'lines');
    entries = merged(
      entries.map(([calls, weights], at) => [shortens(at, calls) ? shorten(calls) : calls, weights]),
    );
    loss = stepLoss;
  }
  const result = new StackSum();
  const find: (calls: readonly Site[]) => PooledStack = pool.finder();
  for (const [calls, weights] of entries) addWeights(result.of(find(calls)), weights);
  addWeights(result.frames, sum.frames);
  return { sum: result, loss };
}

/** Keeps what self times and line costs are read from: the function that ran, and the game's own innermost call. */
function withoutMiddle(calls: readonly Site[], outer: number): readonly Site[] {
  const running = calls[0].name === waitingName ? 1 : 0;
  const own = calls.findIndex((call) => call.url !== '' && !call.library);
  const inner = calls.filter((_, at) => at <= running || at === own);
  if (Math.max(running, own) + 1 + outer >= calls.length) return calls;
  return [...inner, otherCalls, ...calls.slice(calls.length - outer)];
}

function atFunctionStart(site: Site): Site {
  return site.start ? { ...site, line: site.start[0], column: site.start[1] } : site;
}

function merged(entries: Entry[]): Entry[] {
  const siteKeys = new Map<Site, number>();
  const places = new Map<string, number>();
  const idOf = (site: Site) => {
    let id = siteKeys.get(site);
    if (id !== undefined) return id;
    const place = [site.url, site.line, site.start, site.address, site.name].join();
    places.set(place, (id = places.get(place) ?? places.size));
    siteKeys.set(site, id);
    return id;
  };
  const byKey = new Map<string, Entry>();
  for (const [calls, weights] of entries) {
    const key = calls.map(idOf).join();
    const known = byKey.get(key);
    if (known) addWeights(known[1], weights);
    else byKey.set(key, [calls, [...weights]]);
  }
  return [...byKey.values()];
}

function addWeights(sum: ByKind, weights: Readonly<ByKind>): void {
  weights.forEach((weight, kind) => (sum[kind] += weight));
}
