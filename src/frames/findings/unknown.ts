import { busyMs } from '../account/parts';
import type { Statement } from './finding';
import type { Problem, Inquiry } from './problems';
import { amountOf, occasionOf, roughMs, sentences } from './words';

export function unknownFinding(problem: Problem, { history, range }: Inquiry): Statement {
  const { frames } = problem.evidence();
  const run = history.runAt(range.toMs);
  const { account, frameMs } = frames;
  const knowsNothing = account.unknown > 0.99 * frameMs;
  const late = problem.hitches
    ? `A frame takes ${amountOf(problem)} longer than usual${occasionOf(problem)}`
    : `Slow frames average ${roughMs(frameMs)} ms`;
  if (knowsNothing) {
    const next = run?.hello.sampling
      ? 'Stack samples, or calls of begin() and end(), would say more.'
      : 'Only frame times were measured.';
    return { kind: 'unknown', text: sentences(`${late}, and the cause is not known.`, next) };
  }
  const hasGpu = frames.indexes.some((index) => history.timeline.gpuAt(index) !== undefined);
  const suspects = `the display, a cap${hasGpu ? ' or the system' : ', the system or a GPU that is not timed'}`;
  const work = `, with only ${roughMs(busyMs(account))} ms of work that is seen`;
  return { kind: 'unknown', text: `${late}${work}. What it waits for is not known: ${suspects}.` };
}
