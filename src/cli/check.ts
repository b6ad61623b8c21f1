import type { Command } from 'commander';
import { compare } from '../frames/compare/compare';
import type { Comparison } from '../frames/compare/comparison';
import { type Figures, figuresOf } from '../frames/analysis/figures';
import { formatNumber, plural } from '../frames/format';
import { addToleranceOption, type ToleranceOption, warningsOf } from './compare';
import { exitCodes, UsageError } from './exit';
import { addInputOptions, type InputOptions, openInput } from './input';
import { parseCount, parseNonNegative } from './parsers';
import { changeTables } from './print/changes';
import { type Part, table } from './print/document';
import { addPrintOptions, type PrintOptions, printResult } from './print/result';

const budgetKinds = [
  { option: 'minFps', flag: '--min-fps', key: 'averageFps', label: 'Average', unit: ' FPS', isFloor: true },
  {
    option: 'minLow1',
    flag: '--min-low1',
    key: 'low1PercentFps',
    label: '1% low',
    unit: ' FPS',
    isFloor: true,
  },
  { option: 'maxP99', flag: '--max-p99', key: 'p99Ms', label: 'p99', unit: ' ms', isFloor: false },
  { option: 'maxHitches', flag: '--max-hitches', key: 'hitches', label: 'Hitches', unit: '', isFloor: false },
] as const;

type BudgetKind = (typeof budgetKinds)[number];
type Limits = Partial<Record<BudgetKind['option'], number>>;
type CheckOptions = Limits & { baseline?: string } & ToleranceOption & InputOptions & PrintOptions;

interface Budget {
  kind: BudgetKind;
  limit: number;
  actual: number;
  /** 0 if the budget is met. */
  missedBy: number;
}

/** Adding up frame times rounds, and a game at exactly 60 FPS must meet `--min-fps 60`. */
const roundingShare = 1e-9;

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('fail if a capture misses a budget, or is worse than a baseline')
    .argument('<file>', 'a recording, or a capture from another tool')
    .optionsGroup('Budgets:')
    .option('--min-fps <fps>', 'the least average FPS', parseNonNegative)
    .option('--min-low1 <fps>', 'the least 1% low', parseNonNegative)
    .option('--max-p99 <ms>', 'the longest p99 frame time', parseNonNegative)
    .option('--max-hitches <count>', 'the most hitches', parseCount)
    .option('--baseline <file>', 'a capture that no figure may be worse than')
    .action(run);
  addInputOptions(addPrintOptions(addToleranceOption(command)));
}

async function run(path: string, options: CheckOptions): Promise<void> {
  if (options.baseline === undefined && budgetKinds.every(({ option }) => options[option] === undefined)) {
    const flags = budgetKinds.map(({ flag }) => flag).join(', ');
    throw new UsageError(`There is nothing to check. Give at least one of ${flags} or --baseline.`);
  }
  const input = await openInput(path, options);
  const figures = figuresOf(input.session.timeline, input.range);
  const budgets = budgetsOf(figures, options);
  const baseline = options.baseline === undefined ? undefined : await openInput(options.baseline, options);
  const comparison = baseline && (await compare(baseline, input, { tolerancePercent: options.tolerance }));
  const misses = missesOf(budgets, comparison);
  const passed = misses.length === 0;
  const warnings = baseline ? warningsOf(input, baseline) : input.session.warnings;

  const against = baseline ? ` · against ${baseline.path}` : '';
  const parts: Part[] = [
    { kind: 'title', text: path, detail: `${input.format} · ${plural(figures.frames, 'frame')}${against}` },
    ...table(['Budget', 'Limit', 'Measured', 'Result'], 'lrrl', budgets.map(budgetRow)),
    ...(comparison ? changeTables(comparison) : []),
    {
      kind: 'paragraph',
      text: passed ? 'Passed.' : `Failed. ${misses.join(' ')}`,
      style: passed ? 'good' : 'bad',
    },
  ];
  const results = budgets.map(({ kind: { flag, key }, ...result }) => ({
    flag,
    key,
    ...result,
    met: !result.missedBy,
  }));
  printResult(
    { json: { passed, misses, budgets: results, ...figures, warnings, comparison }, parts, warnings },
    options,
  );
  if (!passed) process.exitCode = exitCodes.missedBudget;
}

function budgetsOf(figures: Figures, limits: Limits): Budget[] {
  return budgetKinds.flatMap((kind) => {
    const limit = limits[kind.option];
    if (limit === undefined) return [];
    const actual = figures[kind.key];
    const shortfall = kind.isFloor ? limit - actual : actual - limit;
    return [{ kind, limit, actual, missedBy: shortfall > limit * roundingShare ? shortfall : 0 }];
  });
}

function missesOf(budgets: Budget[], comparison: Comparison | undefined): string[] {
  const misses = budgets
    .filter(({ missedBy }) => missedBy > 0)
    .map(
      ({ kind, limit, missedBy }) => `Missed ${kind.flag} ${limit} by ${formatNumber(missedBy)}${kind.unit}.`,
    );
  for (const { label, unit, before, after, verdict } of comparison?.figures ?? []) {
    const by = `${formatNumber(Math.abs(after - before))} ${unit}`;
    if (verdict === 'worse') misses.push(`${label}: worse than --baseline by ${by}.`);
  }
  // A gate that could not judge has not been passed.
  if (comparison?.verdict === 'too few frames')
    misses.push(`Could not check --baseline. ${comparison.summary}`);
  return misses;
}

function budgetRow({ kind: { label, unit, isFloor }, limit, actual, missedBy }: Budget) {
  return [
    label,
    `${isFloor ? '≥' : '≤'} ${limit}${unit}`,
    `${formatNumber(actual)}${unit}`,
    missedBy > 0
      ? ({ text: '✗ missed', style: 'bad' } as const)
      : ({ text: '✓ met', style: 'good' } as const),
  ];
}
