import { type Account, meanAccount } from '../account/parts';
import { type FrameTotals, frameTotalsOf } from '../account/totals';
import { type Bound, boundOf } from '../findings/bound';
import type { Finding } from '../findings/finding';
import { problemsOf } from '../findings/problems';
import { findingsOf } from '../findings/rank';
import { type Verdict, verdictOf } from '../findings/words';
import { formatFps, formatSeconds } from '../format';
import type { Doubt } from '../history/axis';
import type { Timeline } from '../history/timeline';
import type { Range } from '../range';
import { isSlow } from '../slowFrame';
import { type Figures, figuresOf } from '../analysis/figures';
import { describeFreeze, type FinalFreeze, finalFreezeOf } from '../analysis/freezes';
import { omissionsOf } from './omissions';
import type { Session } from './session';
import { type RunSpan, runSpans, polledFps } from '../analysis/runs';
import { SortedFrames } from '../analysis/sortedFrames';

type OfSingleFrames = Exclude<keyof Figures, 'frames' | 'averageFps'> | 'slowPercent';

/** docs/figures.md defines each. Those of single frames are null for a polled log, whose rows are not frames. */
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
  /** The mean time of each part in a frame. Absent where single frames cannot be judged. */
  account?: { all: Account; slow: Account };
  /** The weightiest first. */
  findings: Finding[];
  freeze?: FinalFreeze;
  doubt?: Doubt;
  /** The stream's own warnings, and then what these figures leave out or blend. */
  warnings: string[];
}

/** Clocks and samples disagree if they differ by this share, over at least this much running time. */
const maxSampleError = 0.2;
const minComparedMs = 1000;

/** An idle thread uses up to this share of a core to wake for timers and for the sampler, and no sample shows that. */
const wakingShare = 0.04;

/** If fewer of the frames than this reached the screen, the average is not what the player saw. */
const minShownShare = 0.9;

/** With `looksBack`, `range` is the latest stretch of a live game, and growth is looked for in all of its run. */
export function assess(history: Session, range: Range, looksBack = false): Assessment {
  const { timeline } = history;
  const parts = runSpans(history, range);
  const { budgetMs } = parts.at(-1)?.run ?? history.runAt(range.toMs) ?? history;
  const plain = figuresOf(timeline, range);
  const doubt = doubtOf(parts, plain);
  const freeze = finalFreezeOf(history, range);
  const common = { budgetMs, doubt, freeze, findings: [] };
  const warnings = [...history.warnings.list(), ...omissionsOf(history, range)];
  if (freeze) warnings.push(describeFreeze(freeze));
  if (doubt && !warnings.includes(doubt.message)) warnings.push(doubt.message);
  if (doubt?.timing === 'sampled') return { ...common, ...ofPolledLog(timeline, range, budgetMs), warnings };

  const totals = frameTotalsOf(history, range);
  const slowPercent = totals.sumMs && Math.min((100 * totals.slowMs) / totals.sumMs, 100);
  const figures = { ...plain, slowPercent, ...gpuFigure(timeline, range), ...displayFigure(totals) };
  if (figures.displayedFps !== undefined && figures.displayedFps < minShownShare * figures.averageFps) {
    const [shown, drawn] = [figures.displayedFps, figures.averageFps].map(formatFps);
    warnings.push(`Some frames never reached the screen: ${drawn} a second were drawn, and ${shown} shown.`);
  }
  if (plain.frames === 0 || doubt) {
    const text = plain.frames === 0 ? 'No frames here.' : 'These frame times cannot be judged.';
    return { ...common, figures, verdict: { text }, warnings };
  }

  const inquiry = { history, causes: history.causes, range, totals, budgetMs, looksBack };
  const problems = problemsOf(inquiry);
  const findings = findingsOf(inquiry, problems);
  return {
    ...common,
    figures: {
      ...figures,
      ...(problems.length > 0 && { bound: boundOf(inquiry, problems[0], findings[0]) }),
    },
    verdict: verdictOf(slowPercent, budgetMs, findings.at(0)),
    account: {
      all: meanAccount(totals.all, totals.frames),
      slow: meanAccount(totals.slow, totals.slowFrames),
    },
    findings,
    // Code that was timed, as Godot's scripts are, has no error of sampling.
    warnings: [...warnings, ...(history.samples.intervalMs > 0 ? sampleErrorOf(totals) : [])],
  };
}

/** A sampler may count the time for which its thread had no core, so the clocks give a least and a most. */
function sampleErrorOf(totals: FrameTotals): string[] {
  const { comparedMs, clockedRunningMs, clockedReadyMs, sampledRunningMs } = totals;
  const isLow = sampledRunningMs < (1 - maxSampleError) * (clockedRunningMs - wakingShare * comparedMs);
  const isHigh = sampledRunningMs > (1 + maxSampleError) * (clockedRunningMs + clockedReadyMs);
  if (Math.max(clockedRunningMs, sampledRunningMs) < minComparedMs || !(isLow || isHigh)) return [];
  const [sampled, clocked] = [sampledRunningMs, clockedRunningMs].map(formatSeconds);
  return [
    `The samples show ${sampled} s of running code, and the clocks ${clocked} s. The account follows the clocks, and the profile may be off.`,
  ];
}

function doubtOf(parts: RunSpan[], { frames, averageFps }: Figures): Doubt | undefined {
  const doubts = parts.flatMap(({ run }) => run.notes.doubt ?? []);
  const broken = doubts.find(({ timing }) => timing === 'broken');
  if (broken || frames === 0 || averageFps > 0) return broken ?? doubts.at(0);
  return { timing: 'broken', message: 'Every frame time is zero.' };
}

function ofPolledLog(
  timeline: Timeline,
  range: Range,
  budgetMs: number,
): Pick<Assessment, 'figures' | 'verdict'> {
  const span = timeline.spanOf(range);
  const averageFps = polledFps(timeline, span);
  const isOver = isSlow(1000 / averageFps, budgetMs);
  return {
    figures: {
      ...{ frames: span[1] - span[0], averageFps, p50Ms: null, p95Ms: null, p99Ms: null, maxMs: null },
      ...{ low1PercentFps: null, low01PercentFps: null, hitches: null, slowPercent: null },
    },
    verdict: {
      text: `${isOver ? 'Over' : 'Within'} budget on average, at ${formatFps(averageFps)} FPS. A polled log cannot show single frames.`,
      isOver,
    },
  };
}

export function gpuFigure(timeline: Timeline, range: Range): { gpuP50Ms?: number } {
  const sorted = new SortedFrames(timeline, range, (page, from, to) => page.sortedGpu(from, to));
  return sorted.count > 0 ? { gpuP50Ms: Number(sorted.percentile(50).toPrecision(7)) } : {};
}

function displayFigure({ displayed, displayKnownMs }: FrameTotals): { displayedFps?: number } {
  return displayKnownMs > 0 ? { displayedFps: (1000 * displayed) / displayKnownMs } : {};
}
