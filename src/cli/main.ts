import { errorCode } from '../captures/error';
import { UsageError } from './exit';
import { fail, runCommandLine } from './program';

process.stdout.on('error', (fault: Error) => {
  // A reader such as `head` may leave early, which changes no result.
  if (errorCode(fault) !== 'EPIPE') fail(new UsageError(`Cannot print the result: ${fault.message}.`));
});

void runCommandLine(process.argv.slice(2));
