import { runCommandLine } from '../../src/cli/program';
import type { Exit } from './captures';

/**
 * Runs a command that only reads and writes files, in this process, which costs far less than starting Node. Commands
 * must not overlap, since they share the standard streams. The test runner's own reports are bytes, and pass through.
 */
export async function cli(...args: string[]): Promise<Exit> {
  const output = { stdout: '', stderr: '' };
  const restores = (['stdout', 'stderr'] as const).map((name) => {
    const stream = process[name];
    const write = stream.write;
    stream.write = (chunk, ...rest) =>
      typeof chunk === 'string' ? !!(output[name] += chunk) : write.call(stream, chunk, ...rest);
    return () => (stream.write = write);
  });
  const forcedColor = process.env.FORCE_COLOR;
  process.env.FORCE_COLOR = '0';
  try {
    await runCommandLine(args);
    return { code: Number(process.exitCode ?? 0), ...output };
  } finally {
    for (const restore of restores) restore();
    process.exitCode = undefined;
    if (forcedColor === undefined) delete process.env.FORCE_COLOR;
    else process.env.FORCE_COLOR = forcedColor;
  }
}
