import { type Command, Option } from 'commander';
import { units } from '../frames/units';
import { parseNonNegative, parseOrdinal, parsePositive, parseSigned } from './parsers';

export function addInputOptions(command: Command): Command {
  command
    .optionsGroup('Reading:')
    .option('--run <number>', 'read one run of a file that holds several, counting from 1', parseOrdinal)
    .option('--skip <seconds>', 'leave out the warm-up at the start', parseNonNegative)
    .option('--until <seconds>', 'leave out what comes later; if negative, counted from the end', parseSigned)
    .option('--target-fps <fps>', "set the budget (default: the game's, or 60)", parsePositive);
  return addReadOptions(command);
}

export function addReadOptions(command: Command): Command {
  return command
    .option('--stream <id>', 'read this application, process or stream of a PresentMon file')
    .addOption(new Option('--when-unit <unit>', "the unit of a plain stream's start times").choices(units))
    .addOption(
      new Option('--duration-unit <unit>', 'the unit of frame times in a plain stream or table').choices(
        units,
      ),
    );
}
