import type { Part } from '../account/parts';
import type { Finding } from './finding';
import type { Problem, Inquiry } from './problems';

/** What limits slow frames, in the few words of the `bound` figure. */
export type Bound = 'cpu' | 'gpu' | 'waiting' | 'unknown';

const bounds: Record<Part, Bound> = {
  code: 'cpu',
  garbage: 'cpu',
  browser: 'cpu',
  graphics: 'cpu',
  gpu: 'gpu',
  wait: 'waiting',
  system: 'waiting',
  idle: 'waiting',
  unknown: 'unknown',
};

/** The bound of the greatest problem, so that it agrees with the first finding. */
export function boundOf({ history, range }: Inquiry, problem: Problem, finding: Finding): Bound {
  if (problem.culprit.part !== 'unknown') return bounds[problem.culprit.part];
  // A game whose work is over is waiting for something, but that may be a GPU which it says that it cannot time.
  const { workMs, account } = problem.evidence().frames;
  const isDone = workMs >= 0 || account.idle > 0;
  const mayBeGpu = !!history.runAt(range.toMs)?.notes.unavailable.gpu && finding.kind === 'unknown';
  return isDone && !mayBeGpu ? 'waiting' : 'unknown';
}
