import { formatMs, formatPercent } from '../format';
import type { Timeline } from '../history/timeline';
import type { Range } from '../range';
import type { Limit } from './bound';
import { SortedFrames } from './sortedFrames';

/** The answer to "why is my game missing its budget?". */
export interface Verdict {
  text: string;
  /** Over budget often enough to be shown as such. */
  isOver?: boolean;
  /** No frame is slow. */
  isMet?: boolean;
}

/** Below this, the slow frames are a matter of hitches, which are shown by themselves. */
const overFromPercent = 10;

/** The rates that caps, displays and halves of displays have. */
const usualCapsFps = [10, 12, 15, 20, 24, 25, 30, 40, 45, 48, 50, 60, 72, 75, 90, 100, 120, 144, 165, 240];

/** The middle half of a capped game's frames is within this share of their median. */
const steadyShare = 0.05;

/** The frame rate at which slow frames hold still, if they do. */
export function capOf(timeline: Timeline, range: Range, slowPercent: number): number | undefined {
  if (slowPercent < 75) return undefined;
  const sorted = new SortedFrames(timeline, range);
  const [lowMs, medianMs, highMs] = [25, 50, 75].map((percent) => sorted.percentile(percent));
  if (Math.max(medianMs - lowMs, highMs - medianMs) > steadyShare * medianMs) return undefined;
  return usualCapsFps.find((fps) => Math.abs((fps * medianMs) / 1000 - 1) < 0.02);
}

export function verdictOf(slowPercent: number, budgetMs: number, limit?: Limit, capFps?: number): Verdict {
  if (!limit)
    return {
      text: `Within budget: no frame is more than a tenth over ${formatMs(budgetMs)} ms.`,
      isMet: true,
    };
  const sentences = [
    `Over budget ${formatPercent(slowPercent)}% of the time.`,
    reasonOf(limit, capFps),
    adviceOf(limit, slowPercent, capFps),
  ];
  return { text: sentences.filter(Boolean).join(' '), isOver: slowPercent >= overFromPercent };
}

function reasonOf({ bound, busyMs, frameMs, knowsGpu }: Limit, capFps?: number): string {
  const [busy, frame] = [busyMs, frameMs].map(rough);
  const inFrame = `in ${/^(8|1[18]\b)/.test(frame) ? 'an' : 'a'} ${frame} ms frame`;
  switch (bound) {
    case 'cpu':
      return `The CPU is the limit: ${busy} ms of work ${inFrame}.`;
    case 'gpu':
      return `The GPU is the limit: ${busy} ms of GPU time ${inFrame}.`;
    case 'waiting': {
      const others = knowsGpu
        ? 'the display or the system'
        : 'the display, the system or a GPU that is not timed';
      return `The game is waiting${capFps ? '' : ` for a cap, ${others}`}: ${busy} ms of work ${inFrame}.`;
    }
    case 'unknown':
      return `Slow frames average ${frame} ms, and what limits them is not known.`;
  }
}

function adviceOf({ bound }: Limit, slowPercent: number, capFps?: number): string | undefined {
  if (bound === 'cpu' || bound === 'gpu') return undefined;
  if (capFps) return `It holds ${capFps} FPS, as under a cap. If that is meant, set targetFps to ${capFps}.`;
  return bound === 'waiting' && slowPercent >= 75 ? 'If a cap is meant, set targetFps to it.' : undefined;
}

function rough(ms: number): string {
  return ms >= 9.95 && ms < 100 ? ms.toFixed(0) : ms < 10 ? ms.toFixed(1) : formatMs(ms);
}
