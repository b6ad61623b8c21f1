import { formatFps } from '../format';
import type { Doubt } from '../history/axis';
import type { History } from '../history/history';
import type { Timeline } from '../history/timeline';
import type { Range } from '../range';
import { isSlow } from '../slowFrame';
import { type Limit, limitOf } from '../analysis/bound';
import { type Figures, figuresOf } from '../analysis/figures';
import { type FrameTotals, frameTotalsOf } from '../analysis/frameTotals';
import { describeFreeze, type FinalFreeze, finalFreezeOf } from '../analysis/freezes';
import { omissionsOf } from './omissions';
import { busyShareOfSlow } from '../analysis/profile/busyShare';
import { type RunSpan, runSpans, sampledFps } from '../analysis/runs';
import type { Bound } from '../analysis/slow';
import { SortedFrames } from '../analysis/sortedFrames';
import { capOf, type Verdict, verdictOf } from '../analysis/verdict';

type OfSingleFrames = Exclude<keyof Figures, 'frames' | 'averageFps'> | 'slowPercent';

/** docs/figures.md defines each. Those of single frames are null for a sampled log, whose rows are not frames. */
export interface AssessedFigures
  extends Pick<Figures, 'frames' | 'averageFps'>, Record<OfSingleFrames, number | null> {
  bound?: Bound;
  gpuP50Ms?: number;
  displayedFps?: number;
}

/** All that may be said of a range. The status bar, the panel and the command line each show this. */
export interface Assessment {
  figures: AssessedFigures;
  budgetMs: number;
  verdict: Verdict;
  freeze?: FinalFreeze;
  doubt?: Doubt;
  /** The stream's own, and then what these figures leave out or blend. */
  warnings: string[];
}

/** If fewer of the frames than this reached the screen, the average is not what the player saw. */
const minShownShare = 0.9;

export function assess(history: History, range: Range): Assessment {
  const { timeline } = history;
  const parts = runSpans(history, range);
  const { budgetMs } = parts.at(-1)?.run ?? history.runAt(range.toMs) ?? history;
  const plain = figuresOf(timeline, range);
  const doubt = doubtOf(parts, plain);
  const freeze = finalFreezeOf(history, range);
  const common = { budgetMs, doubt, freeze };
  const warnings = [...history.warnings.list(), ...omissionsOf(history, range)];
  if (freeze) warnings.push(describeFreeze(freeze));
  if (doubt && !warnings.includes(doubt.message)) warnings.push(doubt.message);
  if (doubt?.timing === 'sampled') return { ...common, ...ofSampledLog(timeline, range, budgetMs), warnings };

  const totals = frameTotalsOf(history, range);
  const slowPercent = totals.sumMs && Math.min((100 * totals.slowMs) / totals.sumMs, 100);
  const capFps = capOf(timeline, range, slowPercent);
  const busyShare = busyShareOfSlow(history, range, totals.slowMs);
  const limit = doubt ? undefined : withoutGuess(limitOf(totals, budgetMs, busyShare), parts, capFps);
  const figures = {
    ...plain,
    slowPercent,
    ...(limit && { bound: limit.bound }),
    ...gpuFigure(timeline, range),
    ...displayFigure(totals),
  };
  if (figures.displayedFps !== undefined && figures.displayedFps < minShownShare * figures.averageFps) {
    const [shown, drawn] = [figures.displayedFps, figures.averageFps].map(formatFps);
    warnings.push(`Some frames never reached the screen: ${drawn} a second were drawn, and ${shown} shown.`);
  }
  const reasonForNone =
    plain.frames === 0 ? 'No frames here.' : doubt && 'These frame times cannot be judged.';
  const verdict = reasonForNone ? { text: reasonForNone } : verdictOf(slowPercent, budgetMs, limit, capFps);
  return { ...common, figures, verdict, warnings };
}

function doubtOf(parts: RunSpan[], { frames, averageFps }: Figures): Doubt | undefined {
  const doubts = parts.flatMap(({ run }) => run.notes.doubt ?? []);
  const broken = doubts.find(({ timing }) => timing === 'broken');
  if (broken || frames === 0 || averageFps > 0) return broken ?? doubts.at(0);
  return { timing: 'broken', message: 'Every frame time is zero.' };
}

function ofSampledLog(
  timeline: Timeline,
  range: Range,
  budgetMs: number,
): Pick<Assessment, 'figures' | 'verdict'> {
  const span = timeline.spanOf(range);
  const averageFps = sampledFps(timeline, span);
  const isOver = isSlow(1000 / averageFps, budgetMs);
  return {
    figures: {
      ...{ frames: span[1] - span[0], averageFps, p50Ms: null, p95Ms: null, p99Ms: null, maxMs: null },
      ...{ low1PercentFps: null, low01PercentFps: null, hitches: null, slowPercent: null },
    },
    verdict: {
      text: `${isOver ? 'Over' : 'Within'} budget on average, at ${formatFps(averageFps)} FPS. A sampled log cannot show single frames.`,
      isOver,
    },
  };
}

/** A game that draws with a GPU, and cannot time it, may be waiting for just that. */
function withoutGuess(limit: Limit | undefined, parts: RunSpan[], capFps?: number): Limit | undefined {
  if (limit?.bound !== 'waiting' || limit.knowsGpu || capFps) return limit;
  return parts.some(({ run }) => run.notes.unavailable.gpu) ? { ...limit, bound: 'unknown' } : limit;
}

export function gpuFigure(timeline: Timeline, range: Range): { gpuP50Ms?: number } {
  const sorted = new SortedFrames(timeline, range, (page, from, to) => page.sortedGpu(from, to));
  return sorted.count > 0 ? { gpuP50Ms: Number(sorted.percentile(50).toPrecision(7)) } : {};
}

function displayFigure({ displayed, displayKnownMs }: FrameTotals): { displayedFps?: number } {
  return displayKnownMs > 0 ? { displayedFps: (1000 * displayed) / displayKnownMs } : {};
}
