import type { Command } from 'commander';
import { assess } from '../frames/session/assess';
import { compare, defaultTolerancePercent } from '../frames/compare/compare';
import type { Comparison } from '../frames/compare/comparison';
import { plural } from '../frames/format';
import { describeInput, type Input, type InputOptions, measuredOf } from '../report/input';
import { applicationOf, openPair } from './openInput';
import { UsageError } from './exit';
import { addInputOptions } from './inputOptions';
import { parsePercent } from './parsers';
import { changeTables, verdictStyles } from './print/changes';
import { percentileChart } from './print/charts';
import type { Part } from './print/document';
import { addPrintOptions, type PrintOptions, printResult } from './print/result';
import { askForStream } from './rivals';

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
    parsePercent,
    defaultTolerancePercent,
  );
}

/** Those of two files, each with its name. */
export function warningsOf(inputs: Input[]): string[] {
  const [one, other] = inputs.map(applicationOf);
  const isMixed = one !== undefined && other !== undefined && one !== other;
  return [
    ...inputs.flatMap(({ path, session, range }) =>
      assess(session, range).warnings.map((text) => `${path}: ${text}`),
    ),
    ...(isMixed ? [`The files are of different programs: ${one} and ${other}.`] : []),
  ];
}

async function run(
  beforePath: string,
  afterPath: string,
  options: InputOptions & PrintOptions & { tolerance: number },
) {
  const compareFiles = async (reading: InputOptions) => {
    const inputs = await openPair([beforePath, afterPath], reading);
    return { inputs, comparison: await compare(...inputs, { tolerancePercent: options.tolerance }) };
  };
  const { inputs, comparison } = await compareFiles(options);
  const question = await askForStream(
    inputs,
    options,
    comparison.verdict,
    async (reading) => (await compareFiles(reading)).comparison.verdict,
  );
  const warnings = warningsOf(inputs);
  const [before, after] = inputs.map(measuredOf);
  const json = {
    ...comparison,
    measured: { before, after },
    warnings: question ? [...warnings, question] : warnings,
  };
  printResult({ json, parts: partsOf(inputs, comparison), warnings }, options);
  if (question) throw new UsageError(question);
}

function partsOf(inputs: Input[], comparison: Comparison): Part[] {
  const { before, after, verdict, summary, tolerancePercent, caveat } = comparison;
  const frames = [before, after].map(({ figures }) => plural(figures.frames, 'frame')).join(' → ');
  const style = verdictStyles[verdict];
  return [
    {
      kind: 'title',
      text: inputs.map(({ path }) => path).join(' → '),
      detail: `${frames} · tolerance ${tolerancePercent}%`,
    },
    {
      kind: 'paragraph',
      text: `Before: ${describeInput(inputs[0])}. After: ${describeInput(inputs[1])}.`,
      style: 'dim',
    },
    { kind: 'paragraph', text: summary, style: style === 'dim' ? 'bold' : style },
    ...changeTables(comparison),
    ...(before.doubt || after.doubt ? [] : [percentileChart(comparison.percentiles)]),
    { kind: 'paragraph', text: caveat, style: 'dim' },
  ];
}
