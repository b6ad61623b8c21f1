import { type Command, Option } from 'commander';
import type { UnitOverrides } from '../frames/stream/plainUnits';
import { units } from '../frames/units';
import { startCommand } from '../launch/command';
import { startGodot } from '../launch/godot';
import { readGodotCommand } from '../launch/godot/commandLine';
import { findRunningGame } from '../launch/runningGame';
import type { StartSource } from '../launch/source';
import { UsageError } from './exit';
import { parsePositive } from './parsers';

/** The flags that `record` and `run` share. */
export interface SourceOptions extends UnitOverrides {
  game?: string;
  seconds?: number;
  wait: number;
  sampling: boolean;
  garbage?: boolean;
}

export function addSourceOptions(command: Command): Command {
  return command
    .option('--game <name>', 'which program is the game, if several send frames')
    .option('--seconds <seconds>', 'stop this long after the first frame', parsePositive)
    .option('--wait <seconds>', 'give up if no frame comes in this time', parsePositive, 120)
    .option('--no-sampling', 'do not sample stacks')
    .addOption(new Option('--garbage', 'also sample allocations, in Node or with --url or --attach'))
    .addOption(new Option('--when-unit <unit>', "the unit of a plain stream's start times").choices(units))
    .addOption(new Option('--duration-unit <unit>', "the unit of a plain stream's durations").choices(units));
}

/** `search` says where to look for a game that does not connect by itself. */
export function chooseSource(
  command: string[],
  options: SourceOptions,
  search: { host?: string; ports?: number[] } = {},
): StartSource {
  if (options.garbage && !options.sampling)
    throw new UsageError('--garbage samples allocations, so it cannot go with --no-sampling.');
  const { game, whenUnit, durationUnit } = options;
  const searchOptions = { ...search, game, whenUnit, durationUnit };
  const godot = command.length > 0 && readGodotCommand(command);
  if (godot)
    return (listener) => startGodot(godot, { ...searchOptions, sampling: options.sampling }, listener);
  if (command.length > 0) return (listener) => startCommand(command, searchOptions, listener);
  return async (listener) => findRunningGame(searchOptions, listener);
}
