import type { Command } from 'commander';
import { formatNumber, plural } from '../frames/format';
import { describeInput, measuredOf } from '../report/input';
import { addBudgetOptions, type Budget, budgetKinds, isFloor } from './budgets';
import { addToleranceOption, describeSide, warningsOf } from './compare';
import { exitCodes, UsageError } from './exit';
import {
  type CheckedFile,
  type GateOptions,
  type Judgement,
  judgeFiles,
  type Outcome,
  outcomeOf,
} from './gate';
import { addInputOptions } from './inputOptions';
import { changeSections } from './print/changes';
import { type Section, table, type Text } from './print/document';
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
    .usage('[options] <files...>')
    .argument('[files...]', 'a recording or a capture from another tool, or several of one build')
    .action(run);
  addBudgetOptions(command).option('--baseline <files...>', 'captures that no figure may be worse than');
  addInputOptions(addPrintOptions(addToleranceOption(command)));
}

async function run(given: string[], flags: GateOptions & PrintOptions): Promise<void> {
  const { paths, options } = withPaths(given, flags);
  if (options.baseline === undefined && budgetKinds.every(({ option }) => options[option] === undefined)) {
    const names = budgetKinds.map(({ flag }) => flag).join(', ');
    throw new UsageError(`There is nothing to check. Give at least one of ${names} or --baseline.`);
  }
  const judgement = await judgeFiles(paths, options);
  const { files, baselines, comparison, misses, unjudged } = judgement;
  const inputs = [...files.map(({ input }) => input), ...baselines];
  const question = await askForStream(inputs, options, outcomeOf(judgement), async (reading) =>
    outcomeOf(await judgeFiles(paths, { ...options, ...reading })),
  );
  if (question) unjudged.push(question);
  const outcome = question ? 'cannot be judged' : outcomeOf(judgement);

  const warnings = inputs.length > 1 ? warningsOf(inputs) : files[0].assessment.warnings;
  const json = {
    ...{ passed: outcome === 'passed', misses, unjudged },
    ...fileJson(files[0]),
    warnings,
    ...(files.length > 1 && { files: files.map(fileJson) }),
    baseline: baselines.map(measuredOf).at(0),
    ...(baselines.length > 1 && { baselines: baselines.map(measuredOf) }),
    comparison,
  };
  printResult({ json, sections: sectionsOf(judgement, outcome, options.tolerance), warnings }, options);
  if (outcome === 'cannot be judged') for (const reason of unjudged) printNote(reason, 'error');
  process.exitCode = exitCodeOf[outcome];
}

/** In `check --baseline BEFORE AFTER`, the flag has taken the file to check along with its own. */
function withPaths<Options extends GateOptions>(given: string[], options: Options) {
  const { baseline = [] } = options;
  if (given.length > 0) return { paths: given, options };
  if (baseline.length < 2) throw new UsageError('Name the file to check.');
  return { paths: baseline.slice(-1), options: { ...options, baseline: baseline.slice(0, -1) } };
}

function fileJson({ input, assessment, budgets }: CheckedFile) {
  return {
    budgets: budgets.map(({ kind: { flag, key }, ...result }) => {
      return { flag, key, ...result, met: result.actual !== null && !result.missedBy };
    }),
    ...assessment.figures,
    budgetMs: assessment.budgetMs,
    freeze: assessment.freeze && { ...assessment.freeze, site: undefined },
    measured: measuredOf(input),
  };
}

function sectionsOf(judgement: Judgement, outcome: Outcome, tolerancePercent: number): Section[] {
  const { files, baselines, comparison, misses, unjudged } = judgement;
  const conclusion = { passed: 'Passed.', failed: 'Failed.', 'cannot be judged': 'Cannot be judged.' };
  const sections =
    files.some(({ budgets }) => budgets.length > 0) || files.length === 1
      ? files.flatMap(fileSections)
      : [titleOfSeveral(files)];
  if (baselines.length > 0) {
    const paths = baselines.map(({ path }) => path).join(', ');
    const text = `Against ${paths}: ${describeSide(baselines)} · tolerance ${tolerancePercent}%`;
    sections.push(
      { kind: 'paragraph', text, style: 'dim' },
      ...(comparison ? changeSections(comparison) : []),
    );
  }
  const text = [conclusion[outcome], ...misses, ...unjudged].join(' ');
  return [...sections, { kind: 'paragraph', text, style: outcome === 'passed' ? 'good' : 'bad' }];
}

function fileSections({ input, assessment, budgets }: CheckedFile): Section[] {
  const detail = [input.format, describeInput(input), plural(assessment.figures.frames, 'frame')];
  return [
    { kind: 'title', text: input.path, detail: detail.join(' · ') },
    ...table(['Budget', 'Limit', 'Measured', 'Result'], 'lrrl', budgets.map(budgetRow)),
  ];
}

function titleOfSeveral(files: CheckedFile[]): Section {
  const frames = files.reduce((sum, { assessment }) => sum + assessment.figures.frames, 0);
  const text = files.map(({ input }) => input.path).join(', ');
  return { kind: 'title', text, detail: `${plural(files.length, 'run')} · ${plural(frames, 'frame')}` };
}

function budgetRow({ kind, limit, actual, missedBy }: Budget): (string | Text)[] {
  const cells = [kind.label, `${isFloor(kind) ? '≥' : '≤'} ${limit}${kind.unit}`];
  if (actual === null) return [...cells, '–', { text: '? not known', style: 'bad' }];
  const result: Text = missedBy > 0 ? { text: '✗ missed', style: 'bad' } : { text: '✓ met', style: 'good' };
  return [...cells, `${formatNumber(actual)}${kind.unit}`, result];
}
