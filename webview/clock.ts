import { formatClock } from '../src/frames/format';
import { store } from './store';

/** A moment as the chart's axis has it. One that is before the axis begins is timed in its own run, which is named. */
export function clockAt(ms: number, decimals: number): string {
  const { originMs = 0, runs = [] } = store.summary ?? {};
  const earlier = ms < originMs ? runs.findLast(({ range }) => range.fromMs <= ms) : undefined;
  if (!earlier) return formatClock(ms - originMs, decimals);
  return `${formatClock(ms - earlier.range.fromMs, decimals)} of run ${earlier.run}`;
}
