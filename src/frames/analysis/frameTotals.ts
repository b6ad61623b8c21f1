import type { History } from '../history/history';
import type { Page } from '../history/page';
import { pageFrames } from '../limits';
import type { Range } from '../range';
import { runSpans } from './runs';
import { isSlow } from '../slowFrame';
import { type Bound, boundOfFrame, bounds } from './slow';

/** Sums over some slow frames. */
export interface Load {
  frames: number;
  sumMs: number;
  /** The part of that which was over budget. */
  overMs: number;
  /** The time of whatever limited them: the GPU's where it did, and otherwise the work. */
  busyMs: number;
}

/** The sums that need a look at each frame. */
export class FrameTotals {
  sumMs = 0;
  slowMs = 0;
  /** The slow frames, by what limited each. Those with a GPU time are apart, since they say more. */
  readonly withGpu = emptyLoads();
  readonly withoutGpu = emptyLoads();
  /** Frames that reached the screen, and the time over which that is known. */
  displayed = 0;
  displayKnownMs = 0;

  static ofSlots(page: Page, from: number, to: number, budgetMs: number): FrameTotals {
    const totals = new FrameTotals();
    const { durations, work, gpu, displayedPlusOne } = page;
    const { values } = durations;
    totals.sumMs = page.sumMs(from, to);
    for (let slot = from; slot < to; slot++) {
      const frameMs = values[slot];
      if (displayedPlusOne?.[slot]) {
        totals.displayed += displayedPlusOne[slot] - 1;
        totals.displayKnownMs += frameMs;
      }
      if (!isSlow(frameMs, budgetMs)) continue;
      const workMs = work?.values[slot] ?? NaN;
      const gpuMs = gpu?.values[slot] ?? NaN;
      const bound = boundOfFrame(frameMs, workMs, gpuMs, budgetMs);
      const load = (gpuMs >= 0 ? totals.withGpu : totals.withoutGpu)[bound];
      totals.slowMs += frameMs;
      load.frames++;
      load.sumMs += frameMs;
      load.overMs += frameMs - budgetMs;
      // The GPU's work on one frame may run on into the next.
      load.busyMs += (bound === 'gpu' ? Math.min(gpuMs, frameMs) : workMs) || 0;
    }
    return totals;
  }

  add(other: FrameTotals): void {
    for (const key of ['sumMs', 'slowMs', 'displayed', 'displayKnownMs'] as const) this[key] += other[key];
    for (const bound of bounds) {
      addLoad(this.withGpu[bound], other.withGpu[bound]);
      addLoad(this.withoutGpu[bound], other.withoutGpu[bound]);
    }
  }
}

export function addLoad(load: Load, other: Load): Load {
  load.frames += other.frames;
  load.sumMs += other.sumMs;
  load.overMs += other.overMs;
  load.busyMs += other.busyMs;
  return load;
}

export function emptyLoad(): Load {
  return { frames: 0, sumMs: 0, overMs: 0, busyMs: 0 };
}

function emptyLoads(): Record<Bound, Load> {
  return { cpu: emptyLoad(), gpu: emptyLoad(), waiting: emptyLoad(), unknown: emptyLoad() };
}

/** A full page is summed once, unless the budget changes or more GPU times arrive. */
const summed = new WeakMap<Page, { budgetMs: number; gpuFrames: number; totals: FrameTotals }>();

function totalsOfPage(page: Page, budgetMs: number): FrameTotals {
  const known = summed.get(page);
  if (known?.budgetMs === budgetMs && known.gpuFrames === page.gpuFrames) return known.totals;
  const totals = FrameTotals.ofSlots(page, 0, pageFrames, budgetMs);
  summed.set(page, { budgetMs, gpuFrames: page.gpuFrames, totals });
  return totals;
}

/** Each frame is held to the budget of its own run. */
export function frameTotalsOf(history: History, range: Range): FrameTotals {
  const totals = new FrameTotals();
  for (const { run, span } of runSpans(history, range)) {
    history.timeline.eachPage(span, (page, from, to) => {
      const isWhole = to - from === pageFrames;
      totals.add(
        isWhole ? totalsOfPage(page, run.budgetMs) : FrameTotals.ofSlots(page, from, to, run.budgetMs),
      );
    });
  }
  return totals;
}
