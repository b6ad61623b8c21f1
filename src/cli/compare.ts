import type { Command } from 'commander';
import { assess } from '../frames/session/assess';
import { compare, defaultTolerancePercent } from '../frames/compare/compare';
import type { Comparison } from '../frames/compare/comparison';
import { mapSides, type Sides } from '../frames/compare/side';
import { plural } from '../frames/format';
import { describeInput, type Input, type InputOptions, measuredOf } from '../report/input';
import { applicationOf, openInputs } from './openInput';
import { UsageError } from './exit';
import { addInputOptions } from './inputOptions';
import { parsePercent } from './parsers';
import { changeSections } from './print/changes';
import { percentileChart } from './print/charts';
import type { Section } from './print/document';
import { addPrintOptions, type PrintOptions, printResult } from './print/result';
import { askForStream } from './rivals';

type CompareFlags = InputOptions & PrintOptions & Partial<Sides<string[]>> & { tolerance: number };

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('say what changed between two captures, or two sets of them, and whether by more than noise')
    .argument('[before]', 'the earlier capture')
    .argument('[after]', 'the later capture')
    .option('--before <files...>', 'several captures of the earlier build, in place of the arguments')
    .option('--after <files...>', 'several captures of the later build')
    .action((before: string | undefined, after: string | undefined, options: CompareFlags) =>
      run(
        pathsOf(
          [before, after].filter((path) => path !== undefined),
          options,
        ),
        options,
      ),
    );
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

/** The warnings of several files, each after its file's name. */
export function warningsOf(inputs: Input[]): string[] {
  const programs = new Set(inputs.flatMap((input) => applicationOf(input) ?? []));
  return [
    ...inputs.flatMap(({ path, session, range }) =>
      assess(session, range).warnings.map((text) => `${path}: ${text}`),
    ),
    ...(programs.size > 1 ? [`The files are of different programs: ${[...programs].join(' and ')}.`] : []),
  ];
}

/** What one side of a comparison measured, in words. */
export function describeSide(inputs: Input[]): string {
  return inputs.length > 1 ? plural(inputs.length, 'run') : describeInput(inputs[0]);
}

/** A side that no flag gives takes an argument. */
function pathsOf(given: string[], flags: Partial<Sides<string[]>>): Sides<string[]> {
  const paths = { before: flags.before ?? given.splice(0, 1), after: flags.after ?? given.splice(0, 1) };
  if (given.length === 0 && paths.before.length > 0 && paths.after.length > 0) return paths;
  throw new UsageError('Give two captures, BEFORE and AFTER, or several with --before and --after.');
}

async function run(paths: Sides<string[]>, options: CompareFlags): Promise<void> {
  const compareFiles = async (reading: InputOptions) => {
    const inputs = await openInputs([...paths.before, ...paths.after], reading);
    const sides = { before: inputs.slice(0, paths.before.length), after: inputs.slice(paths.before.length) };
    const comparison = await compare(sides.before, sides.after, { tolerancePercent: options.tolerance });
    return { inputs, sides, comparison };
  };
  const { inputs, sides, comparison } = await compareFiles(options);
  const question = await askForStream(
    inputs,
    options,
    comparison.verdict,
    async (reading) => (await compareFiles(reading)).comparison.verdict,
  );
  const warnings = warningsOf(inputs);
  const json = {
    ...comparison,
    measured: mapSides(sides, ([first]) => measuredOf(first)),
    files: mapSides(sides, (side) => side.map(measuredOf)),
    warnings: question ? [...warnings, question] : warnings,
  };
  printResult({ json, sections: sectionsOf(sides, comparison), warnings }, options);
  if (question) throw new UsageError(question);
}

function sectionsOf(sides: Sides<Input[]>, comparison: Comparison): Section[] {
  const { runs, tolerancePercent, caveat } = comparison;
  const names = mapSides(sides, (side) => side.map(({ path }) => path).join(', '));
  const frames = mapSides(runs, (side) =>
    plural(
      side.reduce((sum, run) => sum + run.figures.frames, 0),
      'frame',
    ),
  );
  const isDoubted = [...runs.before, ...runs.after].some(({ doubt }) => doubt);
  return [
    {
      kind: 'title',
      text: `${names.before} → ${names.after}`,
      detail: `${frames.before} → ${frames.after} · tolerance ${tolerancePercent}%`,
    },
    ...changeSections(comparison),
    ...(isDoubted ? [] : [percentileChart(comparison.percentiles)]),
    {
      kind: 'paragraph',
      text: `Before: ${describeSide(sides.before)}. After: ${describeSide(sides.after)}. ${caveat}`,
      style: 'dim',
    },
  ];
}
