import { assess, type Assessment } from '../frames/session/assess';
import { describeFreeze } from '../frames/analysis/freezes';
import { gapTimes } from '../frames/session/omissions';
import { runSpans } from '../frames/analysis/runs';
import { compare } from '../frames/compare/compare';
import type { Comparison } from '../frames/compare/comparison';
import { mayBeWorse } from '../frames/compare/conclusion';
import { minFrames } from '../frames/compare/measuredRun';
import { formatNumber } from '../frames/format';
import { overlapMs, type Range } from '../frames/range';
import type { Input, InputOptions } from '../report/input';
import { openInput, openPair } from './openInput';
import { type Budget, budgetsOf, describeMiss, type Limits } from './budgets';

export type GateOptions = Limits & InputOptions & { baseline?: string; tolerance: number };

export interface Judgement {
  input: Input;
  baseline?: Input;
  assessment: Assessment;
  budgets: Budget[];
  comparison?: Comparison;
  /** What the run is known to have got wrong, as sentences. */
  misses: string[];
  /** Why the evidence cannot carry a pass. */
  unjudged: string[];
}

export type Outcome = 'passed' | 'failed' | 'cannot be judged';

/** A run with less than this share of the time, and few frames, is a false start, such as a page that reloaded. */
const minRunShare = 0.05;

export function outcomeOf({ misses, unjudged }: Judgement): Outcome {
  if (misses.length > 0) return 'failed';
  return unjudged.length > 0 ? 'cannot be judged' : 'passed';
}

export async function judgeFile(path: string, options: GateOptions): Promise<Judgement> {
  const [baseline, input] =
    options.baseline === undefined
      ? [undefined, await openInput(path, options)]
      : await openPair([options.baseline, path], options);
  const assessment = assess(input.session, input.range);
  const { figures, freeze, doubt } = assessment;
  const flaw = flawOf(input, assessment);
  const budgets = budgetsOf(flaw ? undefined : figures, options);
  const misses = freeze ? [describeFreeze(freeze)] : [];
  const judgement: Judgement = { input, baseline, assessment, budgets, misses, unjudged: flaw ? [flaw] : [] };
  if (flaw) return judgement;

  const missed = budgets.filter(({ missedBy }) => missedBy > 0);
  misses.push(...missed.map((budget) => `Missed ${describeMiss(budget)}.`));
  if (missed.length === 0) misses.push(...missesOfRuns(input, options));
  const unknown = budgets.filter(({ actual }) => actual === null).map(({ kind }) => kind.flag);
  if (unknown.length > 0) judgement.unjudged.push(`Cannot check ${unknown.join(' or ')}. ${doubt?.message}`);
  if (baseline) await holdToBaseline(judgement, baseline, options.tolerance);
  return judgement;
}

/** Why no figure of the range can be trusted, if none can. */
function flawOf({ session, range }: Input, { doubt, figures }: Assessment): string | undefined {
  if (doubt?.timing === 'broken') return doubt.message;
  if (figures.frames === 1) return 'There is only one frame.';
  const droppedMs = gapTimes(session, range).get('dropped') ?? 0;
  return droppedMs > lengthMs(range) / 2 ? 'The frames of most of the run were dropped.' : undefined;
}

/** A good run must not make up for a bad one. */
function missesOfRuns({ session, range }: Input, limits: Limits): string[] {
  const parts = runSpans(session, range);
  return (parts.length > 1 ? parts : []).flatMap(({ number, run, span }) => {
    if (overlapMs(run.range, range) < minRunShare * lengthMs(range) && span[1] - span[0] < minFrames)
      return [];
    const fromMs = Math.max(range.fromMs, run.range.fromMs);
    const { figures } = assess(session, { fromMs, toMs: Math.min(range.toMs, run.range.toMs) });
    const missed = budgetsOf(figures, limits).filter(({ missedBy }) => missedBy > 0);
    return missed.map((budget) => `Run ${number} missed ${describeMiss(budget)}.`);
  });
}

async function holdToBaseline(
  judgement: Judgement,
  baseline: Input,
  tolerancePercent: number,
): Promise<void> {
  const { input, misses, unjudged } = judgement;
  const comparison = (judgement.comparison = await compare(baseline, input, { tolerancePercent }));
  for (const { label, unit, before, after, verdict } of comparison.figures) {
    const by = `${formatNumber(Math.abs(after - before))} ${unit}`;
    if (verdict === 'worse') misses.push(`${label}: worse than --baseline by ${by}.`);
  }
  const sides = [comparison.before, comparison.after];
  const doubt = sides.find((side) => side.doubt)?.doubt;
  const cannot = (reason: string) => `Could not check --baseline. ${reason}`;
  if (doubt) unjudged.push(cannot(doubt.message));
  // Builds rely on exit code 1 here, so it counts as a miss.
  else if (sides.some(({ figures }) => figures.frames < minFrames)) misses.push(cannot(comparison.summary));
  else if (comparison.verdict === 'too few frames' && mayBeWorse(comparison.figures))
    unjudged.push(cannot(comparison.summary));
}

function lengthMs({ fromMs, toMs }: Range): number {
  return toMs - fromMs;
}
