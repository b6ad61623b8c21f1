import { assess, type Assessment } from '../frames/session/assess';
import { describeFreeze } from '../frames/analysis/freezes';
import { gapTimes } from '../frames/session/omissions';
import { runSpans } from '../frames/analysis/runs';
import { compare } from '../frames/compare/compare';
import type { Comparison } from '../frames/compare/comparison';
import { mayBeWorse, tooFewFrames } from '../frames/compare/conclusion';
import { minFrames } from '../frames/compare/changes';
import { formatNumber } from '../frames/format';
import { maxRuns } from '../frames/limits';
import { overlapMs, type Range } from '../frames/range';
import type { Input, InputOptions } from '../report/input';
import { openInputs } from './openInput';
import { type Budget, budgetsOf, describeMiss, type Limits } from './budgets';

export type GateOptions = Limits & InputOptions & { baseline?: string[]; tolerance: number };

interface Objections {
  /** What the runs are known to have got wrong, as sentences. */
  misses: string[];
  /** Why the evidence cannot carry a pass. */
  unjudged: string[];
}

export interface CheckedFile extends Objections {
  input: Input;
  assessment: Assessment;
  budgets: Budget[];
}

/** Its objections are those of every file, and then those of the comparison. */
export interface Judgement extends Objections {
  files: CheckedFile[];
  baselines: Input[];
  comparison?: Comparison;
}

export type Outcome = 'passed' | 'failed' | 'cannot be judged';

/** A run with less than this share of the longest run's time, and few frames, is a false start, such as a page that reloaded. */
const minRunShare = 0.05;

export function outcomeOf({ misses, unjudged }: Judgement): Outcome {
  if (misses.length > 0) return 'failed';
  return unjudged.length > 0 ? 'cannot be judged' : 'passed';
}

/** Each file must meet the budgets by itself. Together they are one side of the comparison with the baselines. */
export async function judgeFiles(paths: string[], options: GateOptions): Promise<Judgement> {
  const { baseline = [] } = options;
  const baselines = await openInputs([...baseline, ...paths], options);
  const files = baselines.splice(baseline.length).map((input) => checkFile(input, options));
  const fromFiles = (kind: keyof Objections) =>
    files.flatMap((file) =>
      file[kind].map((text) => (files.length > 1 ? `${file.input.path}: ${text}` : text)),
    );
  const judgement: Judgement = {
    files,
    baselines,
    misses: fromFiles('misses'),
    unjudged: fromFiles('unjudged'),
  };
  const isFlawed = files.some(({ input, assessment }) => flawOf(input, assessment));
  if (baselines.length > 0 && !isFlawed) await holdToBaseline(judgement, options.tolerance);
  return judgement;
}

function checkFile(input: Input, limits: Limits): CheckedFile {
  const assessment = assess(input.session, input.range);
  const { figures, freeze, doubt } = assessment;
  const flaw = flawOf(input, assessment);
  const budgets = budgetsOf(flaw ? undefined : figures, limits);
  const misses = freeze ? [describeFreeze(freeze)] : [];
  const file: CheckedFile = { input, assessment, budgets, misses, unjudged: flaw ? [flaw] : [] };
  if (flaw) return file;

  const missed = budgets.filter(({ missedBy }) => missedBy > 0);
  misses.push(...missed.map((budget) => `Missed ${describeMiss(budget)}.`));
  if (missed.length === 0) misses.push(...missesOfRuns(input, limits));
  const unknown = budgets.filter(({ actual }) => actual === null).map(({ kind }) => kind.flag);
  if (unknown.length > 0) file.unjudged.push(`Cannot check ${unknown.join(' or ')}. ${doubt?.message}`);
  const joined = runSpans(input.session, input.range).at(0)?.run.joinedRuns;
  if (joined && budgets.length > 0) {
    file.unjudged.push(
      `The file has more than ${maxRuns} runs, so its ${joined + 1} oldest runs cannot be checked one by one. Record fewer runs in a file.`,
    );
  }
  return file;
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
  const longestMs = Math.max(...parts.map(({ run }) => overlapMs(run.range, range)));
  return (parts.length > 1 ? parts : []).flatMap(({ number, run, span }) => {
    if (overlapMs(run.range, range) < minRunShare * longestMs && span[1] - span[0] < minFrames) return [];
    const fromMs = Math.max(range.fromMs, run.range.fromMs);
    const { figures } = assess(session, { fromMs, toMs: Math.min(range.toMs, run.range.toMs) });
    const missed = budgetsOf(figures, limits).filter(({ missedBy }) => missedBy > 0);
    return missed.map((budget) => `Run ${number} missed ${describeMiss(budget)}.`);
  });
}

async function holdToBaseline(judgement: Judgement, tolerancePercent: number): Promise<void> {
  const { files, baselines, misses, unjudged } = judgement;
  const inputs = files.map(({ input }) => input);
  const comparison = (judgement.comparison = await compare(baselines, inputs, { tolerancePercent }));
  for (const { label, unit, before, after, verdict } of comparison.figures) {
    const by = `${formatNumber(Math.abs(after - before))} ${unit}`;
    if (verdict === 'worse') misses.push(`${label}: worse than --baseline by ${by}.`);
  }
  const runs = [...comparison.runs.before, ...comparison.runs.after];
  const doubt = runs.find((run) => run.doubt)?.doubt;
  const cannot = (reason: string) => `Could not check --baseline. ${reason}`;
  if (doubt) unjudged.push(cannot(doubt.message));
  // Builds rely on exit code 1 here, so it counts as a miss.
  else if (runs.some(({ figures }) => figures.frames < minFrames)) misses.push(cannot(tooFewFrames));
  else if (comparison.verdict === 'too few frames' && mayBeWorse(comparison.figures))
    unjudged.push(cannot(comparison.summary));
}

function lengthMs({ fromMs, toMs }: Range): number {
  return toMs - fromMs;
}
