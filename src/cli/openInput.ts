import { type Capture, openCapture } from '../captures/open';
import { type Input, inputOf, type InputOptions } from '../report/input';

export async function openInput(path: string, options: InputOptions): Promise<Input> {
  return inputOf(path, await openCapture(path, options), options);
}

/** Reads the same program from both files where it can. `--run` passes over a file with only one run. */
export async function openPair(paths: [string, string], options: InputOptions): Promise<[Input, Input]> {
  const captures = [await openCapture(paths[0], options), await openCapture(paths[1], options)];
  for (const lead of options.stream === undefined ? [0, 1] : []) {
    const other = 1 - lead;
    const stream = applicationOf(captures[lead]);
    const isThere = captures[other].streams.some(({ application }) => application === stream);
    if (isThere && applicationOf(captures[other]) !== stream)
      captures[other] = await openCapture(paths[other], { ...options, stream });
  }
  const hasRuns = captures.map(({ session }) => session.runs.length > 1);
  const input = (side: number) =>
    inputOf(
      paths[side],
      captures[side],
      !hasRuns[side] && hasRuns[1 - side] ? { ...options, run: 1 } : options,
    );
  return [input(0), input(1)];
}

export function applicationOf({ streams, stream }: Capture): string | undefined {
  return streams.find(({ id }) => id === stream)?.application;
}
