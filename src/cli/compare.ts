import type { Command } from 'commander';
import { compare, defaultTolerancePercent } from '../frames/compare/compare';
import type { Comparison } from '../frames/compare/comparison';
import { plural } from '../frames/format';
import { addInputOptions, type Input, type InputOptions, openInput } from './input';
import { parseNonNegative } from './parsers';
import { changeTables, verdictStyles } from './print/changes';
import { percentileChart } from './print/charts';
import type { Part } from './print/document';
import { addPrintOptions, type PrintOptions, printResult } from './print/result';

export interface ToleranceOption {
  tolerance: number;
}

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('say what changed between two captures, and whether by more than noise')
    .argument('<before>', 'the earlier capture')
    .argument('<after>', 'the later capture')
    .action(run);
  addInputOptions(addPrintOptions(addToleranceOption(command)));
}

export function addToleranceOption(command: Command): Command {
  return command.option(
    '--tolerance <percent>',
    'ignore smaller changes',
    parseNonNegative,
    defaultTolerancePercent,
  );
}

export function warningsOf(...inputs: Input[]): string[] {
  return inputs.flatMap(({ path, session }) => session.warnings.map((warning) => `${path}: ${warning}`));
}

async function run(
  beforePath: string,
  afterPath: string,
  options: InputOptions & PrintOptions & ToleranceOption,
) {
  const before = await openInput(beforePath, options);
  const after = await openInput(afterPath, options);
  const comparison = await compare(before, after, { tolerancePercent: options.tolerance });
  const warnings = warningsOf(before, after);
  const parts = partsOf(`${beforePath} → ${afterPath}`, comparison);
  printResult({ json: { ...comparison, warnings }, parts, warnings }, options);
}

function partsOf(title: string, comparison: Comparison): Part[] {
  const { before, after, verdict, summary, tolerancePercent, caveat } = comparison;
  const frames = [before, after].map(({ figures }) => plural(figures.frames, 'frame')).join(' → ');
  const style = verdictStyles[verdict];
  return [
    { kind: 'title', text: title, detail: `${frames} · tolerance ${tolerancePercent}%` },
    { kind: 'paragraph', text: summary, style: style === 'dim' ? 'bold' : style },
    ...changeTables(comparison),
    percentileChart(comparison.percentiles),
    { kind: 'paragraph', text: caveat, style: 'dim' },
  ];
}
