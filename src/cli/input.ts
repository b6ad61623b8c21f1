import { type Command, Option } from 'commander';
import type { Unit } from '../../sdk/src/protocol/messages';
import { type Capture, openCapture } from '../captures/open';
import { formatNumber } from '../frames/format';
import type { Range } from '../frames/range';
import { units } from '../frames/units';
import { UsageError } from './exit';
import { parseNonNegative, parsePositive } from './parsers';

export interface InputOptions {
  skip?: number;
  stream?: string;
  targetFps?: number;
  whenUnit?: Unit;
  durationUnit?: Unit;
}

/** A capture, and the part of it that the command is about. Has at least one frame. */
export interface Input extends Capture {
  path: string;
  range: Range;
}

export function addInputOptions(command: Command): Command {
  return command
    .optionsGroup('Reading:')
    .option('--skip <seconds>', 'leave out the warm-up at the start', parseNonNegative)
    .option('--target-fps <fps>', "set the budget for hitches (default: the game's, or 60)", parsePositive)
    .option('--stream <id>', 'read this application, process or stream of a PresentMon file')
    .addOption(new Option('--when-unit <unit>', "the unit of a plain stream's start times").choices(units))
    .addOption(
      new Option('--duration-unit <unit>', 'the unit of frame times in a plain stream or table').choices(
        units,
      ),
    );
}

export async function openInput(path: string, { skip = 0, ...options }: InputOptions): Promise<Input> {
  const capture = await openCapture(path, options);
  const { all, timeline } = capture.session;
  const range = { fromMs: all.fromMs + 1000 * skip, toMs: all.toMs };
  const [from, to] = timeline.spanOf(range);
  if (from === to) {
    const seconds = formatNumber((all.toMs - all.fromMs) / 1000);
    throw new UsageError(`--skip ${skip} leaves no frames of ${path}, which lasts ${seconds} s. Skip less.`);
  }
  return { ...capture, path, range };
}
