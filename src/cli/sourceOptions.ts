import { type Command, Option } from 'commander';
import type { UnitOverrides } from '../frames/stream/plainUnits';
import { units } from '../frames/units';
import type { PageOptions } from '../launch/browser/index';
import { startCommand } from '../launch/command';
import { startGodot } from '../launch/godot';
import { readGodotCommand } from '../launch/godot/commandLine';
import { findRunningGame, type SearchOptions } from '../launch/runningGame';
import type { StartSource } from '../launch/source';
import { UsageError } from './exit';
import { parseGamePort, parsePositive } from './parsers';

/** The flags that `record` and `run` share. */
export interface SourceOptions extends UnitOverrides, PageOptions {
  seconds?: number;
  wait: number;
  garbage?: boolean;
}

export function addSourceOptions(command: Command): Command {
  return command
    .option('--url <url>', 'open this page or HTML file in a new Chrome, Edge or Chromium')
    .option('--headless', 'with --url: show no window')
    .option('--browser <path>', 'with --url: the browser to start (default: CHROME_PATH, or the first found)')
    .option('--browser-arg <flag>', 'with --url: a flag for the browser; may be repeated', addFlag)
    .option('--attach <port>', 'measure a Chromium that has this debugging port', parseGamePort)
    .option('--script <file>', 'a module whose default export is given the page, and plays it to the end')
    .option('--root <folder>', "where the paths of the page's URLs start (default: this folder)")
    .option('--game <name>', 'which program or page is the game, if several send frames')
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
  search: SearchOptions = {},
): StartSource {
  checkFlags(command, options);
  if (isPage(options))
    return async (listener) => (await import('../launch/browser/index')).startPage(options, listener);
  const { game, whenUnit, durationUnit } = options;
  const searchOptions = { ...search, game, whenUnit, durationUnit };
  const godot = command.length > 0 && readGodotCommand(command);
  if (godot)
    return (listener) => startGodot(godot, { ...searchOptions, sampling: options.sampling }, listener);
  if (command.length > 0) return (listener) => startCommand(command, searchOptions, listener);
  return async (listener) => findRunningGame(searchOptions, listener);
}

export function isPage({ url, attach }: SourceOptions): boolean {
  return url !== undefined || attach !== undefined;
}

/** Refuses flags that contradict each other, so that nobody trusts a run that was not the one they asked for. */
function checkFlags(command: string[], options: SourceOptions): void {
  const { url, attach, headless, browser, browserArg, script, root, garbage, sampling } = options;
  const refuseIf = (isWrong: unknown, message: string) => {
    if (isWrong) throw new UsageError(message);
  };
  refuseIf(
    [url, attach, command.at(0)].filter((given) => given !== undefined).length > 1,
    'Give only one of --url, --attach and a command.',
  );
  refuseIf(
    url === undefined && (headless ?? browser ?? browserArg),
    '--headless, --browser and --browser-arg are for a browser that is started with --url.',
  );
  refuseIf(!isPage(options) && (script ?? root), '--script and --root need --url or --attach.');
  refuseIf(garbage && !sampling, '--garbage samples allocations, so it cannot go with --no-sampling.');
}

function addFlag(flag: string, flags: string[] = []): string[] {
  return [...flags, flag];
}
