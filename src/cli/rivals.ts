import type { Input, InputOptions } from '../report/input';
import { applicationOf } from './openInput';
import { UsageError } from './exit';

/** How many other programs are tried, since each means reading the files again. */
export const maxRivals = 4;

/**
 * If another program drew throughout a capture, nothing proves which of the two is the game. That matters only if
 * the other program would get another verdict, and then this gives the sentence that asks for `--stream`.
 */
export async function askForStream(
  inputs: Input[],
  options: InputOptions,
  verdict: string,
  verdictFor: (options: InputOptions) => Promise<string>,
): Promise<string | undefined> {
  if (options.stream !== undefined) return undefined;
  const isInAll = (name: string) =>
    inputs.every(
      ({ streams }) => streams.length === 0 || streams.some(({ application }) => application === name),
    );
  const chosen = inputs.map(applicationOf).find((name) => name !== undefined);
  const rivals = inputs.flatMap(({ streams }) => streams.filter(({ isRival }) => isRival));
  const names = [...new Set(rivals.map(({ application }) => application))].filter(isInAll);
  for (const stream of names.filter((name) => name !== chosen).slice(0, maxRivals)) {
    const other = await verdictFor({ ...options, stream }).catch(withoutVerdict);
    if (other === undefined || other === verdict) continue;
    return `Two programs drew throughout: ${chosen} (${verdict}) and ${stream} (${other}). Name the game with --stream.`;
  }
  return undefined;
}

/** A program that has no frames in the range is no rival there. */
function withoutVerdict(fault: unknown): undefined {
  if (fault instanceof UsageError) return undefined;
  throw fault;
}
