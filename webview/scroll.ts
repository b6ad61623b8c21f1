import type { Band } from '../src/frames/analysis/columns';
import type { ChartView } from '../src/panel/messages';

/** Makes a whole chart of the next one. Undefined if that needs a chart before it, and there is none. */
export function scrolled(previous: ChartView | undefined, next: ChartView): ChartView | undefined {
  const { kept } = next;
  if (!kept) return next;
  if (!previous) return undefined;
  const join = <Values extends Float32Array | Uint8Array>(
    before: Values | undefined,
    fresh: Values,
  ): Values => {
    if (fresh.length !== next.hitches.length) return fresh;
    const joined = new (fresh.constructor as new (length: number) => Values)(kept.count + fresh.length);
    // A counter may be new.
    if (before) joined.set(before.subarray(kept.from, kept.from + kept.count));
    else joined.fill(NaN);
    joined.set(fresh, kept.count);
    return joined;
  };
  const band = (before: Band | undefined, fresh: Band): Band => ({
    min: join(before?.min, fresh.min),
    max: join(before?.max, fresh.max),
  });
  return {
    ...next,
    kept: undefined,
    frames: band(previous.frames, next.frames),
    work: band(previous.work, next.work),
    hitches: join(previous.hitches, next.hitches),
    counters: next.counters.map(({ label, ...fresh }) => ({
      label,
      ...band(
        previous.counters.find((counter) => counter.label === label),
        fresh,
      ),
    })),
  };
}
