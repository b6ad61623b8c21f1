import { Command, CommanderError } from 'commander';
import sdk from '../../sdk/package.json';
import { printable } from '../../protocol/printable';
import { CaptureError } from '../captures/error';
import { LaunchError } from '../launch/source';
import { addCheckCommand } from './check';
import { addCompareCommand } from './compare';
import { exitCodes, UsageError } from './exit';
import { addExportCommand } from './export';
import { addFollowCommand } from './follow';
import { addForwardCommand } from './forward';
import { addRecordCommand } from './record';
import { addRelayCommand } from './relay';
import { addReportCommand } from './report';
import { addRunCommand } from './run';
import { printNote, withoutRunnerCommands } from './terminal';

/** Runs one command, and leaves its outcome in `process.exitCode`. */
export async function runCommandLine(args: string[]): Promise<void> {
  const program = new Command('frame-stats')
    .description("Record a game's frame times, report on them, and fail the build on a regression.")
    .version(sdk.version)
    .exitOverride()
    .showHelpAfterError('Add --help to see the usage.')
    .configureOutput({
      outputError: (text, write) => write(withoutRunnerCommands(text.split('\n').map(printable).join('\n'))),
    });

  addRecordCommand(program);
  addRunCommand(program);
  addReportCommand(program);
  addCompareCommand(program);
  addCheckCommand(program);
  addExportCommand(program);
  addRelayCommand(program);
  addFollowCommand(program);
  addForwardCommand(program);

  await program.parseAsync(args, { from: 'user' }).catch(fail);
}

/** Even a bug must not exit with 1, which a build would take for a missed budget. */
export function fail(fault: unknown): void {
  const askedForHelp = fault instanceof CommanderError && fault.exitCode === 0;
  process.exitCode = askedForHelp ? exitCodes.success : exitCodes.badInput;
  const isExplained =
    fault instanceof CaptureError || fault instanceof LaunchError || fault instanceof UsageError;
  if (isExplained) printNote(fault.message, 'error');
  else if (!(fault instanceof CommanderError)) console.error(fault);
}
