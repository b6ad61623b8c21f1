import type { Command } from 'commander';
import { formatNumber, plural } from '../frames/format';
import { describeInput, measuredOf } from '../report/input';
import { addBudgetOptions, type Budget, budgetKinds, isFloor } from './budgets';
import { addToleranceOption, warningsOf } from './compare';
import { exitCodes, UsageError } from './exit';
import { type GateOptions, type Judgement, judgeFile, type Outcome, outcomeOf } from './gate';
import { addInputOptions } from './inputOptions';
import { changeTables } from './print/changes';
import { type Part, table, type Text } from './print/document';
import { addPrintOptions, type PrintOptions, printResult } from './print/result';
import { askForStream } from './rivals';
import { printNote } from './terminal';

const exitCodeOf: Record<Outcome, number> = {
  passed: exitCodes.success,
  failed: exitCodes.missedBudget,
  'cannot be judged': exitCodes.badInput,
};

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('fail if a capture misses a budget, ends frozen, or is worse than a baseline')
    .argument('<file>', 'a recording, or a capture from another tool')
    .action(run);
  addBudgetOptions(command).option('--baseline <file>', 'a capture that no figure may be worse than');
  addInputOptions(addPrintOptions(addToleranceOption(command)));
}

async function run(path: string, options: GateOptions & PrintOptions): Promise<void> {
  if (options.baseline === undefined && budgetKinds.every(({ option }) => options[option] === undefined)) {
    const flags = budgetKinds.map(({ flag }) => flag).join(', ');
    throw new UsageError(`There is nothing to check. Give at least one of ${flags} or --baseline.`);
  }
  const judgement = await judgeFile(path, options);
  const { input, baseline, assessment, comparison, unjudged } = judgement;
  const inputs = baseline ? [input, baseline] : [input];
  const question = await askForStream(inputs, options, outcomeOf(judgement), async (reading) =>
    outcomeOf(await judgeFile(path, { ...options, ...reading })),
  );
  if (question) unjudged.push(question);
  const outcome = question ? 'cannot be judged' : outcomeOf(judgement);

  const warnings = baseline ? warningsOf(inputs) : assessment.warnings;
  const json = {
    passed: outcome === 'passed',
    misses: judgement.misses,
    unjudged,
    budgets: judgement.budgets.map(({ kind: { flag, key }, ...result }) => {
      return { flag, key, ...result, met: result.actual !== null && !result.missedBy };
    }),
    ...assessment.figures,
    warnings,
    budgetMs: assessment.budgetMs,
    freeze: assessment.freeze && { ...assessment.freeze, site: undefined },
    measured: measuredOf(input),
    baseline: baseline && measuredOf(baseline),
    comparison,
  };
  printResult({ json, parts: partsOf(judgement, outcome, options.tolerance), warnings }, options);
  if (outcome === 'cannot be judged') for (const reason of unjudged) printNote(reason, 'error');
  process.exitCode = exitCodeOf[outcome];
}

function partsOf(judgement: Judgement, outcome: Outcome, tolerancePercent: number): Part[] {
  const { input, baseline, assessment, budgets, comparison, misses, unjudged } = judgement;
  const detail = [input.format, describeInput(input), plural(assessment.figures.frames, 'frame')];
  const against =
    baseline && `Against ${baseline.path}: ${describeInput(baseline)} · tolerance ${tolerancePercent}%`;
  const conclusion = { passed: 'Passed.', failed: 'Failed.', 'cannot be judged': 'Cannot be judged.' }[
    outcome
  ];
  return [
    { kind: 'title', text: input.path, detail: detail.join(' · ') },
    ...table(['Budget', 'Limit', 'Measured', 'Result'], 'lrrl', budgets.map(budgetRow)),
    ...(against ? [{ kind: 'paragraph', text: against, style: 'dim' } as const] : []),
    ...(comparison ? changeTables(comparison) : []),
    {
      kind: 'paragraph',
      text: [conclusion, ...misses, ...unjudged].join(' '),
      style: outcome === 'passed' ? 'good' : 'bad',
    },
  ];
}

function budgetRow({ kind, limit, actual, missedBy }: Budget): (string | Text)[] {
  const cells = [kind.label, `${isFloor(kind) ? '≥' : '≤'} ${limit}${kind.unit}`];
  if (actual === null) return [...cells, '–', { text: '? not known', style: 'bad' }];
  const result: Text = missedBy > 0 ? { text: '✗ missed', style: 'bad' } : { text: '✓ met', style: 'good' };
  return [...cells, `${formatNumber(actual)}${kind.unit}`, result];
}
