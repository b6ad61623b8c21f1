import { type Capture, openCapture } from '../captures/open';
import { type Input, inputOf, type InputOptions } from '../report/input';

export async function openInput(path: string, options: InputOptions): Promise<Input> {
  return inputOf(path, await openCapture(path, options), options);
}

/** Reads the same program from every file where it can. `--run` passes over a file with only one run. */
export async function openInputs(paths: string[], options: InputOptions): Promise<Input[]> {
  const captures: Capture[] = [];
  for (const path of paths) captures.push(await openCapture(path, options));
  const isInAll = (name: string | undefined) =>
    captures.every(
      ({ streams }) => streams.length === 0 || streams.some(({ application }) => application === name),
    );
  const stream = captures.map(applicationOf).find((name) => name !== undefined && isInAll(name));
  for (const [i, capture] of options.stream === undefined && stream !== undefined ? captures.entries() : []) {
    if (capture.streams.length > 0 && applicationOf(capture) !== stream)
      captures[i] = await openCapture(paths[i], { ...options, stream });
  }
  const hasRuns = captures.map(({ session }) => session.runs.length > 1);
  return captures.map((capture, i) =>
    inputOf(paths[i], capture, !hasRuns[i] && hasRuns.includes(true) ? { ...options, run: 1 } : options),
  );
}

export function applicationOf({ streams, stream }: Capture): string | undefined {
  return streams.find(({ id }) => id === stream)?.application;
}
